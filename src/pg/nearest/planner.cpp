#include "pg/nearest/planner.hpp"

#include <algorithm>
#include <new>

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
  return make_topk_plan(root->parse, *nearest, target_list, child);
}

const CustomPathMethods kPathMethods{kTopKName, plan_topk, nullptr};

template <typename T>
T* copy_of(const void* original) {
  return new (palloc(sizeof(T))) T(*static_cast<const T*>(original));
}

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
  template <typename Parent>
  Path* through(Path* path, Path* (PathRewriter::*step)(Path*)) {
    Path* const child = (this->*step)(reinterpret_cast<Parent*>(path)->subpath);
    if (child == nullptr) return nullptr;
    auto* const copy = copy_of<Parent>(path);
    copy->subpath = child;
    return &copy->path;
  }

  Path* above_sort(Path* path) {
    if (IsA(path, ProjectionPath)) return through<ProjectionPath>(path, &PathRewriter::above_sort);
    if (IsA(path, GatherMergePath))
      return in_workers<GatherMergePath>(path, &PathRewriter::above_sort);
    return IsA(path, SortPath) ? through<SortPath>(path, &PathRewriter::below_sort) : nullptr;
  }

  Path* below_sort(Path* path) {
    if (IsA(path, GatherPath)) return in_workers<GatherPath>(path, &PathRewriter::below_sort);
    if (!list_member(path->pathtarget->exprs, nearest_.distance.expression)) return nullptr;
    return make_node(path, path->pathtarget);
  }

  template <typename Gather>
  Path* in_workers(Path* path, Path* (PathRewriter::*step)(Path*)) {
    if (!limit_is_parallel_safe(root_)) return nullptr;
    parallel_ = true;
    return through<Gather>(path, step);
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
    List* const columns =
        pull_var_clause(reinterpret_cast<Node*>(target->exprs), PVC_INCLUDE_PLACEHOLDERS);
    Path* const child = giving(path, list_concat_unique(NIL, columns));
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
    return &create_projection_path(root_, path->parent, path, target)->path;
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
    }
    const Cost saved = append->path.pathtarget->cost.per_tuple * append->path.rows;
    append->path.total_cost = std::max(append->path.total_cost - saved, append->path.startup_cost);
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
};

// A foreign server or an index on a distance may give the order at no cost here.
bool may_come_in_order(const RelOptInfo* rel) {
  if (rel == nullptr) return false;
  for (const ListCell& index : cells_of(rel->indexlist)) {
    for (const ListCell& key : cells_of(node_in<IndexOptInfo>(index)->indexprs)) {
      if (as_distance_call(node_in<Node>(key))) return true;
    }
  }
  return rel->fdwroutine != nullptr;
}

}  // namespace

void keep_sort_above_joins(PlannerInfo* root) {
  if (root->query_pathkeys == NIL) return;
  RelOptInfo** const tables = root->simple_rel_array;
  if (std::none_of(tables, tables + root->simple_rel_array_size, may_come_in_order)) {
    root->query_pathkeys = NIL;
  }
}

void add_topk_nodes(PlannerInfo* root, const NearestQuery& nearest, RelOptInfo* final_rel,
                    const FinalPathExtraData& limit) {
  for (ListCell& cell : cells_of(final_rel->pathlist)) {
    Path* const pruned = PathRewriter(root, final_rel, nearest).rewrite(node_in<Path>(cell), limit);
    if (pruned != nullptr) cell.ptr_value = pruned;
  }
}

}  // namespace timewarp::pg
