#include "pg/nearest/planner.hpp"

#include <algorithm>

#include "pg/nearest/conditions.hpp"
#include "pg/nearest/index_paths.hpp"
#include "pg/nearest/node.hpp"
#include "pg/nearest/shards.hpp"

extern "C" {
#include "nodes/extensible.h"
#include "optimizer/appendinfo.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/tlist.h"
}

namespace timewarp::pg {
namespace {

Plan* plan_topk(PlannerInfo* root, RelOptInfo* /*rel*/, CustomPath* path, List* target_list,
                List* /*clauses*/, List* children) {
  const auto* const nearest = static_cast<const NearestQuery*>(linitial(path->custom_private));
  auto* const child = static_cast<Plan*>(linitial(children));
  limit_shards(root->parse, child, static_cast<List*>(lsecond(path->custom_private)));
  List* const conditions = conditions_on(root, nearest->distance);
  remove_conditions(root, child, conditions);
  return make_topk_plan(root->parse, *nearest, target_list, conditions, child);
}

const CustomPathMethods kPathMethods{kTopKName, plan_topk, nullptr};

// A scan or a join can give any column that the query reads. Other paths pass on what is below
// them, which may be the distance without the series.
bool can_give(const Path* path, const List* columns) {
  switch (path->pathtype) {
    case T_SeqScan:
    case T_SampleScan:
    case T_IndexScan:
    case T_IndexOnlyScan:
    case T_BitmapHeapScan:
    case T_TidScan:
    case T_TidRangeScan:
    case T_SubqueryScan:
    case T_FunctionScan:
    case T_TableFuncScan:
    case T_ValuesScan:
    case T_CteScan:
    case T_WorkTableScan:
    case T_NamedTuplestoreScan:
    case T_ForeignScan:
    case T_CustomScan:
    case T_NestLoop:
    case T_MergeJoin:
    case T_HashJoin:
      return true;
    default:
      return list_difference(columns, path->pathtarget->exprs) == NIL;
  }
}

List* columns_of(void* expression) {
  return list_concat_unique(
      NIL, pull_var_clause(static_cast<Node*>(expression), PVC_INCLUDE_PLACEHOLDERS));
}

// Paths may be shared, so each one that changes is a copy.
class PathRewriter {
 public:
  PathRewriter(PlannerInfo* root, RelOptInfo* final_rel, const NearestQuery& nearest)
      : root_(root), final_rel_(final_rel), nearest_(nearest) {}

  // Each of these gives a path with the node in it, or null.
  Path* rewrite(Path* path, const FinalPathExtraData& limit) {
    if (!IsA(path, LimitPath)) return nullptr;
    if (Path* const pruned = through<LimitPath>(path, &PathRewriter::above_sort)) return pruned;
    auto* const copy = copy_of<LimitPath>(path);
    copy->subpath = instead_of_merge(copy->subpath);
    if (copy->subpath == nullptr) return nullptr;
    copy->path.rows = copy->subpath->rows;
    copy->path.startup_cost = copy->subpath->startup_cost;
    copy->path.total_cost = copy->subpath->total_cost;
    adjust_limit_rows_costs(&copy->path.rows, &copy->path.startup_cost, &copy->path.total_cost,
                            limit.offset_est, limit.count_est);
    return &copy->path;
  }

 private:
  void account_for_index(Path& path) const {
    path.parallel_safe = path.parallel_safe && !has_index_scan_;
    path.total_cost = std::max(path.total_cost - saved_, 0.0);
    path.startup_cost = std::clamp(path.startup_cost - saved_, 0.0, path.total_cost);
  }

  template <typename Parent>
  Path* through(Path* path, Path* (PathRewriter::*step)(Path*)) {
    Path* const child = (this->*step)(reinterpret_cast<Parent*>(path)->subpath);
    if (child == nullptr) return nullptr;
    auto* const copy = copy_of<Parent>(path);
    recount_disabled(copy->path, copy->subpath, child);
    copy->subpath = child;
    account_for_index(copy->path);
    return &copy->path;
  }

  Path* above_sort(Path* path) {
    if (IsA(path, ProjectionPath)) return through<ProjectionPath>(path, &PathRewriter::above_sort);
    if (IsA(path, GatherMergePath))
      return in_workers<GatherMergePath>(path, &PathRewriter::above_sort);
    // Where workers cannot compute the later keys, they sort by the distance alone.
    if (IsA(path, IncrementalSortPath)) {
      Path* const child = above_sort(castNode(IncrementalSortPath, path)->spath.subpath);
      if (child == nullptr) return nullptr;
      SortPath& copy = copy_of<IncrementalSortPath>(path)->spath;
      recount_disabled(copy.path, copy.subpath, child);
      copy.subpath = child;
      return &copy.path;
    }
    return IsA(path, SortPath) ? through<SortPath>(path, &PathRewriter::below_sort) : nullptr;
  }

  Path* below_sort(Path* path) {
    if (IsA(path, GatherPath)) return in_workers<GatherPath>(path, &PathRewriter::below_sort);
    const bool is_sorted_by_distance = path->pathkeys != NIL && root_->sort_pathkeys != NIL &&
                                       linitial(path->pathkeys) == linitial(root_->sort_pathkeys);
    if (Path* const lower = is_sorted_by_distance ? above_sort(path) : nullptr) return lower;
    PathTarget* target = path->pathtarget;
    if (!list_member(target->exprs, nearest_.distance.expression)) {
      // The sort would add its key to these columns by itself.
      if (list_difference(columns_of(nearest_.distance.expression), target->exprs) != NIL)
        return nullptr;
      target = copy_pathtarget(target);
      add_column_to_pathtarget(target, reinterpret_cast<Expr*>(nearest_.distance.expression), 0);
    }
    return make_node(path, target);
  }

  template <typename Gather>
  Path* in_workers(Path* path, Path* (PathRewriter::*step)(Path*)) {
    if (!limit_is_parallel_safe(root_)) return nullptr;
    parallel_ = true;
    Path* const pruned = through<Gather>(path, step);
    parallel_ = pruned != nullptr;
    return pruned;
  }

  // `path` has no sort of its own: its rows come in order from an index or from shards.
  Path* instead_of_merge(Path* path) {
    Path* const node = parallel_ ? nullptr : make_node(path, root_->upper_targets[UPPERREL_WINDOW]);
    if (node == nullptr || shards_ == NIL) return nullptr;
    SortPath* const sort =
        create_sort_path(root_, final_rel_, node, root_->sort_pathkeys, root_->limit_tuples);
    return &create_projection_path(root_, final_rel_, &sort->path, path->pathtarget)->path;
  }

  // The node computes all of `target`, so that other sort keys are spared for dropped rows too.
  Path* make_node(Path* path, PathTarget* target) {
    Path* const child = giving(path, columns_of(target->exprs));
    if (child == nullptr) return nullptr;
    CustomPath* const node = makeNode(CustomPath);
    node->path = *path;
    node->path.type = T_CustomPath;
    node->path.pathtype = T_CustomScan;
    // With a table as its parent, the node would be given the table's conditions again.
    node->path.parent = final_rel_;
    node->path.pathtarget = target;
    node->path.pathkeys = NIL;
    node->path.parallel_aware = parallel_;
    node->path.parallel_safe = path->parallel_safe && limit_is_parallel_safe(root_);
    node->path.rows = child->rows;
    recount_disabled(node->path, path, child);
    account_for_index(node->path);
    node->custom_paths = lappend(NIL, child);
    node->custom_private = lappend(lappend(NIL, copy_of<NearestQuery>(&nearest_)), shards_);
    node->methods = &kPathMethods;
    return &node->path;
  }

  // The rows of `path`, in any order, with only these columns; null if it cannot give them.
  Path* giving(Path* path, List* columns) {
    while (IsA(path, ProjectionPath)) path = castNode(ProjectionPath, path)->subpath;
    PathTarget* const target = create_empty_pathtarget();
    target->exprs = columns;
    set_pathtarget_cost_width(root_, target);
    if (IsA(path, AppendPath)) {
      return appending(copy_of<AppendPath>(path), target);
    }
    if (IsA(path, MergeAppendPath)) {
      AppendPath* const append = makeNode(AppendPath);
      append->path = *path;
      append->path.type = T_AppendPath;
      append->path.pathtype = T_Append;
      append->subpaths = castNode(MergeAppendPath, path)->subpaths;
      append->first_partial_path = list_length(append->subpaths);
      return appending(append, target);
    }
    if (!can_give(path, columns)) return nullptr;
    if (is_sorted_shard(root_, path)) shards_ = lappend_int(shards_, path->parent->relid);
    Path* const scan = parallel_ ? path : with_index_scans(root_, nearest_, path);
    QualCost distance;
    cost_qual_eval_node(&distance, nearest_.distance.expression, root_);
    saved_ += path->total_cost - scan->total_cost +
              (path->rows - scan->rows) * (distance.per_tuple + 2 * cpu_operator_cost);
    has_index_scan_ = has_index_scan_ || scan != path;
    return &create_projection_path(root_, path->parent, scan, target)->path;
  }

  // The planner has each partition compute the distance, so each gets new columns.
  Path* appending(AppendPath* append, PathTarget* target) {
    RelOptInfo* const parent = append->path.parent;
    List* children = NIL;
    for (const ListCell& cell : cells_of(append->subpaths)) {
      auto* const child = node_in<Path>(cell);
      auto* const columns = reinterpret_cast<Node*>(target->exprs);
#if PG_VERSION_NUM >= 160000
      Node* const own = adjust_appendrel_attrs_multilevel(root_, columns, child->parent, parent);
#else
      Node* const own =
          adjust_appendrel_attrs_multilevel(root_, columns, child->parent->relids, parent->relids);
#endif
      Path* const narrowed = giving(child, reinterpret_cast<List*>(own));
      if (narrowed == nullptr) return nullptr;
      children = lappend(children, narrowed);
      append->path.rows += narrowed->rows - child->rows;
      append->path.total_cost += narrowed->total_cost - child->total_cost;
      recount_disabled(append->path, child, narrowed);
    }
    append->path.rows = clamp_row_est(append->path.rows);
    append->path.total_cost = std::max(append->path.total_cost, append->path.startup_cost);
    append->path.pathtarget = target;
    append->path.pathkeys = NIL;
    append->subpaths = children;
    append->limit_tuples = -1;
    return &append->path;
  }

  PlannerInfo* root_;
  RelOptInfo* final_rel_;
  NearestQuery nearest_;
  bool parallel_ = false;
  List* shards_ = NIL;
  bool has_index_scan_ = false;
  Cost saved_ = 0;  // by index scans
};

// A foreign server or an index on the distance may give the order at no cost here.
bool may_come_in_order(PlannerInfo* root, RelOptInfo* rel, Node* distance) {
  distance = in_terms_of(root, rel, distance);
  if (!bms_equal(pull_varnos(root, distance), rel->relids)) return false;
  for (const ListCell& cell : cells_of(rel->indexlist)) {
    if (list_member(node_in<IndexOptInfo>(cell)->indexprs, distance)) return true;
  }
  return rel->fdwroutine != nullptr;
}

}  // namespace

void keep_sort_above_joins(PlannerInfo* root, const NearestQuery& nearest) {
  if (root->query_pathkeys == NIL) return;
  for (RelOptInfo* rel : std::span(root->simple_rel_array, root->simple_rel_array_size)) {
    if (rel != nullptr && may_come_in_order(root, rel, nearest.distance.expression)) return;
  }
  root->query_pathkeys = NIL;
}

void add_topk_nodes(PlannerInfo* root, const NearestQuery& nearest, RelOptInfo* final_rel,
                    const FinalPathExtraData& limit) {
  for (ListCell& cell : cells_of(final_rel->pathlist)) {
    Path* const pruned = PathRewriter(root, final_rel, nearest).rewrite(node_in<Path>(cell), limit);
    if (pruned != nullptr) cell.ptr_value = pruned;
  }
}

}  // namespace timewarp::pg
