#include "pg/nearest/index_paths.hpp"

#include <algorithm>
#include <cmath>

#include "pg/glue/options.hpp"
#include "pg/index/handler.hpp"
#include "pg/index/reader.hpp"
#include "pg/nearest/conditions.hpp"
#include "pg/nearest/index_scan.hpp"

extern "C" {
#include "access/genam.h"
#include "nodes/extensible.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/restrictinfo.h"
#include "utils/spccache.h"
}

namespace timewarp::pg {
namespace {

// Measured on walks and heartbeats. Work is in units of cpu_operator_cost.
constexpr double kFetchesForEachWanted = 10;
constexpr double kUsualLimit = 100;
constexpr double kShareInRadius = 0.02;
constexpr double kSummaryWork = 1;
constexpr double kCopyWork = 15;
// What summaries leave of the rows, and coarse copies too.
constexpr double kShareLeftInBand = 0.15;
constexpr double kShareLeft = 0.7;
constexpr double kLanesSpeedUp = 4;

// The arguments of a scan for a call that has the index's series on one side.
std::optional<IndexScanArguments> match(PlannerInfo* root, IndexOptInfo* index,
                                        const DistanceCall& call) {
  const DistanceInfo& info = *call.info;
  if (!enable_indexscan || !info.is_indexed || !is_timewarp_index(index) ||
      (index->indpred != NIL && !index->predOK) || call.argument(info.costs) != nullptr) {
    return std::nullopt;
  }
  Node* const metric = call.argument(info.metric);
  if (metric != nullptr && IsA(metric, Const)) {
    const Datum value = castNode(Const, metric)->constvalue;
    if (guard([&] { return EnumArgument<Metric>().get(value, kMetricLabels); }) == Metric::mismatch)
      return std::nullopt;
  }
  for (const int side : {0, 1}) {
    if (!match_index_to_operand(static_cast<Node*>(list_nth(call.arguments, side)), 0, index))
      continue;
    auto* const others =
        reinterpret_cast<Node*>(list_delete_nth_cell(list_copy(call.arguments), side));
    if (bms_overlap(pull_varnos(root, others), index->rel->relids) || !can_repeat(others)) continue;
    return IndexScanArguments{static_cast<Node*>(list_nth(call.arguments, 1 - side)),
                              call.argument(info.band), metric, nullptr};
  }
  return std::nullopt;
}

// The scan that a condition allows by itself.
std::optional<IndexScanArguments> match_radius(PlannerInfo* root, IndexOptInfo* index,
                                               const RestrictInfo* condition) {
  const auto comparison = as_comparison(reinterpret_cast<Node*>(condition->clause));
  if (!comparison || !comparison->is_upper_bound ||
      bms_overlap(pull_varnos(root, comparison->radius), index->rel->relids)) {
    return std::nullopt;
  }
  std::optional<IndexScanArguments> scan = match(root, index, comparison->distance);
  if (!scan) return scan;
  scan->radius = as_cutoff(comparison->radius);
  // What is beyond the call's own cutoff is infinite, and fails a strict comparison.
  Node* const cutoff = comparison->distance.argument(comparison->distance.info->cutoff);
  if (comparison->is_strict && cutoff != nullptr && IsA(cutoff, Const))
    scan->radius = lesser_cutoff(scan->radius, as_cutoff(cutoff));
  return scan;
}

bool is_same_search(const IndexScanArguments& a, const IndexScanArguments& b) {
  return equal(a.query, b.query) && equal(a.band, b.band) && equal(a.metric, b.metric);
}

// What a path's custom_private holds. A join of partitions may move the path to other outer tables,
// so its arguments are found again when it becomes a plan.
struct ScanChoice {
  IndexOptInfo* index;
  const NearestQuery* nearest;  // or null
  int condition_location;
};

Plan* plan_index_scan(PlannerInfo* root, RelOptInfo* rel, CustomPath* path, List* target_list,
                      List* conditions, List* /*children*/) {
  const auto& choice = *static_cast<const ScanChoice*>(linitial(path->custom_private));
  std::optional<IndexScanArguments> scan;
  Follows follows = Follows::nothing;
  if (choice.nearest != nullptr) {
    const auto call = as_distance_call(in_terms_of(root, rel, choice.nearest->distance.expression));
    if (call) scan = match(root, choice.index, *call);
    follows = choice.nearest->nulls_first ? Follows::nulls_first : Follows::nulls_last;
  }
  for (const ListCell& cell : cells_of(conditions)) {
    const auto* const condition = node_in<RestrictInfo>(cell);
    const std::optional<IndexScanArguments> own = match_radius(root, choice.index, condition);
    if (!own) continue;
    if (scan && is_same_search(*scan, *own)) {
      scan->radius = lesser_cutoff(scan->radius, own->radius);
    } else if (!scan && exprLocation(reinterpret_cast<Node*>(condition->clause)) ==
                            choice.condition_location) {
      scan = own;
    }
  }
  if (!scan) elog(ERROR, "DtwIndexScan has no distance to search by");
  return make_index_scan_plan(rel->relid, choice.index->indexoid, scan.value(), follows,
                              target_list,
                              extract_actual_clauses(conditions, /*pseudoconstant=*/false));
}

const CustomPathMethods kIndexPathMethods{kIndexScanName, plan_index_scan, nullptr};

Cost cost_a_row(PlannerInfo* root, Node* expression) {
  QualCost cost;
  cost_qual_eval_node(&cost, expression, root);
  return cost.per_tuple;
}

// Its rows are those that it fetches, which are at least `wanted`.
CustomPath* make_index_path(PlannerInfo* root, const ScanChoice& choice, const DistanceCall& call,
                            double wanted, Relids outer) {
  const IndexOptInfo* const index = choice.index;
  RelOptInfo* const rel = index->rel;
  Relation opened = index_open(index->indexoid, NoLock);
  const IndexSample sample = sample_index(opened);
  index_close(opened, NoLock);

  const double rows = std::max(index->tuples, 1.0);
  const double left = call.argument(call.info->band) != nullptr ? kShareLeftInBand : kShareLeft;
  const double fetched = std::min(rows, wanted + rows * (sample.unbounded + sample.coarse * left));
  const double summary_pages = std::min<double>(rows / kSummariesAPage, index->pages);
  double random_page = 0;
  double next_page = 0;
  get_tablespace_page_costs(rel->reltablespace, &random_page, &next_page);
  // Rows come mostly in the table's order, as in a bitmap scan.
  const double table_pages = std::max<double>(rel->pages, 1);
  const double pages =
      std::min(2 * table_pages * fetched / (2 * table_pages + fetched), table_pages);
  const Cost page_cost = random_page - (random_page - next_page) * std::sqrt(pages / table_pages);

  CustomPath* const path = makeNode(CustomPath);
  path->path.pathtype = T_CustomScan;
  path->path.parent = rel;
  path->path.pathtarget = rel->reltarget;
  path->path.param_info = get_baserel_parampathinfo(root, rel, outer);
  path->path.rows = fetched;
  path->path.startup_cost = rel->baserestrictcost.startup;
  path->path.total_cost = path->path.startup_cost +
                          next_page * (summary_pages + left * (index->pages - summary_pages)) +
                          cpu_operator_cost * rows * (kSummaryWork + left * kCopyWork) +
                          cost_a_row(root, call.expression) * rows * left * left / kLanesSpeedUp +
                          pages * page_cost +
                          fetched * (cpu_tuple_cost + rel->baserestrictcost.per_tuple);
  path->flags = CUSTOMPATH_SUPPORT_PROJECTION;
  path->custom_private = lappend(NIL, copy_of<ScanChoice>(&choice));
  path->methods = &kIndexPathMethods;
  return path;
}

bool can_have_index_scan(const PlannerInfo* root, RelOptInfo* rel) {
  return IS_SIMPLE_REL(rel) && rel->indexlist != NIL && !IS_DUMMY_REL(rel) &&
         bms_is_empty(rel->lateral_relids) && !root->simple_rte_array[rel->relid]->inh &&
         root->simple_rte_array[rel->relid]->tablesample == nullptr;
}

// What is above a scan, on the way up to DtwTopK.
struct Above {
  double share;  // of the scan's rows that get there
  Relids outer;  // tables whose current row the scan may use
};

class Substitution {
 public:
  Substitution(PlannerInfo* root, const NearestQuery& nearest)
      : root_(root), nearest_(nearest), distance_(cost_a_row(root, nearest.distance.expression)) {}

  [[nodiscard]] Cost cost_with_distances(const Path* path, double share) const {
    Cost cost = path->total_cost + path->rows * share * distance_;
#if PG_VERSION_NUM >= 180000
    cost += path->disabled_nodes * disable_cost;
#endif
    return cost;
  }

  // The cheapest index scan of a table, or null.
  Path* index_path(RelOptInfo* rel, Above above) {
    if (!can_have_index_scan(root_, rel)) return nullptr;
    Node* const expression = in_terms_of(root_, rel, nearest_.distance.expression);
    const std::optional<DistanceCall> call = as_distance_call(expression);
    Relids needed = bms_difference(pull_varnos(root_, expression), rel->relids);
    if (!call || !bms_is_subset(needed, above.outer)) return nullptr;
    Path* best = nullptr;
    for (const ListCell& cell : cells_of(rel->indexlist)) {
      auto* const index = node_in<IndexOptInfo>(cell);
      if (!match(root_, index, *call)) continue;
      const double passing = std::min(rel->rows / std::max(index->tuples, 1.0), 1.0);
      const double limit = root_->limit_tuples >= 0 ? root_->limit_tuples : kUsualLimit;
      const double wanted = kFetchesForEachWanted * limit / (passing * above.share);
      Path* const path = &make_index_path(root_, {index, copy_of<NearestQuery>(&nearest_), 0},
                                          *call, wanted, bms_is_empty(needed) ? nullptr : needed)
                              ->path;
      path->rows = clamp_row_est(path->rows * passing);
      if (best == nullptr || path->total_cost < best->total_cost) best = path;
    }
    return best;
  }

  // `path` itself if nothing changes.
  Path* apply(Path* path, Above above) {
    if (path->param_info != nullptr) return path;
    if (IsA(path, AppendPath)) return in_append(castNode(AppendPath, path), above);
    if (IsA(path, HashPath)) return in_outer<HashPath>(path, above);
    if (IsA(path, NestPath)) {
      Path* const changed = in_outer<NestPath>(path, above);
      return changed != path ? changed : in_loop(castNode(NestPath, path), above);
    }
    Path* const scan = index_path(path->parent, above);
    if (scan == nullptr) return path;
    // A scan by a radius is costed on a guess, and following DtwTopK can only improve it.
    const bool is_by_radius =
        IsA(path, CustomPath) && castNode(CustomPath, path)->methods == &kIndexPathMethods;
    if (!is_by_radius &&
        cost_with_distances(scan, above.share) >= cost_with_distances(path, above.share)) {
      return path;
    }
    scan->pathtarget = path->pathtarget;
    return scan;
  }

 private:
  Path* in_append(AppendPath* append, Above above) {
    auto* const copy = copy_of<AppendPath>(append);
    copy->subpaths = list_copy(append->subpaths);
    bool changed = false;
    for (ListCell& cell : cells_of(copy->subpaths)) {
      const Path* const before = node_in<Path>(cell);
      const Path* const after =
          static_cast<Path*>(cell.ptr_value = apply(node_in<Path>(cell), above));
      changed = changed || after != before;
      copy->path.rows += after->rows - before->rows;
      copy->path.total_cost += after->total_cost - before->total_cost;
      recount_disabled(copy->path, before, after);
    }
    copy->path.pathkeys = NIL;
    copy->path.parallel_safe = false;
    return changed ? &copy->path : &append->path;
  }

  // Fewer rows of one side make the rest of a join's work less in proportion.
  static void recost(JoinPath& join, Cost other_side, Cost before, Cost after, double share) {
    const Cost own = std::max(join.path.total_cost - before - other_side, 0.0);
    join.path.total_cost = other_side + after + own * share;
    join.path.startup_cost = std::min(join.path.startup_cost, join.path.total_cost);
    join.path.rows = clamp_row_est(join.path.rows * share);
    join.path.pathkeys = NIL;
    join.path.parallel_safe = false;
  }

  template <typename Join>
  Path* in_outer(Path* path, Above above) {
    const JoinPath& join = reinterpret_cast<Join*>(path)->jpath;
    const JoinType type = join.jointype;
    if (type != JOIN_INNER && type != JOIN_LEFT && type != JOIN_SEMI && type != JOIN_ANTI)
      return path;
    Path* const before = join.outerjoinpath;
    Path* const after = apply(before, {above.share * path->rows / before->rows, above.outer});
    if (after == before) return path;
    JoinPath& copy = copy_of<Join>(path)->jpath;
    copy.outerjoinpath = after;
    recount_disabled(copy.path, before, after);
    recost(copy, join.innerjoinpath->total_cost, before->total_cost, after->total_cost,
           after->rows / before->rows);
    return &copy.path;
  }

  // The query series comes from the other side of the join, so that side must be the outer one.
  Path* in_loop(NestPath* loop, Above above) {
    const JoinPath& join = loop->jpath;
    if (join.jointype != JOIN_INNER || join.innerjoinpath->param_info != nullptr)
      return &loop->jpath.path;
    Path* outer = join.outerjoinpath;
    Path* inner = join.innerjoinpath;
    if (IsA(inner, MaterialPath)) inner = castNode(MaterialPath, inner)->subpath;
    const double share = above.share * join.path.rows / (outer->rows * inner->rows);
    for (int tries = 0; tries < 2; ++tries, std::swap(outer, inner)) {
      Path* const after = apply(inner, {share, bms_union(above.outer, outer->parent->relids)});
      if (after == inner) continue;
      JoinPath& copy = copy_of<NestPath>(loop)->jpath;
      copy.outerjoinpath = outer;
      copy.innerjoinpath = after;
      copy.inner_unique = false;
      recount_disabled(copy.path, inner, after);
      recost(copy, outer->total_cost, inner->total_cost, outer->rows * after->total_cost,
             after->rows / inner->rows);
      if (cost_with_distances(&copy.path, above.share) <
          cost_with_distances(&join.path, above.share))
        return &copy.path;
    }
    return &loop->jpath.path;
  }

  PlannerInfo* root_;
  const NearestQuery& nearest_;
  Cost distance_;
};

}  // namespace

void offer_radius_scans(PlannerInfo* root, RelOptInfo* rel) {
  if (!can_have_index_scan(root, rel)) return;
  for (const ListCell& each : cells_of(rel->indexlist)) {
    auto* const index = node_in<IndexOptInfo>(each);
    for (const List* conditions : {rel->baserestrictinfo, rel->joininfo}) {
      for (const ListCell& cell : cells_of(conditions)) {
        auto* const condition = node_in<RestrictInfo>(cell);
        auto* const clause = reinterpret_cast<Node*>(condition->clause);
        const std::optional<Comparison> comparison = as_comparison(clause);
        if (!comparison || !match_radius(root, index, condition)) continue;
        Relids outer = bms_difference(condition->clause_relids, rel->relids);
        if (conditions == rel->joininfo && !join_clause_is_movable_to(condition, rel)) continue;
        Path* const path =
            &make_index_path(root, {index, nullptr, exprLocation(clause)}, comparison->distance,
                             kShareInRadius * index->tuples, bms_is_empty(outer) ? nullptr : outer)
                 ->path;
        if (path->param_info != nullptr) {
          if (!list_member_ptr(path->param_info->ppi_clauses, condition)) continue;
          path->total_cost += path->rows * cost_a_row(root, clause);
        }
        path->rows = path->param_info != nullptr ? path->param_info->ppi_rows : rel->rows;
        add_path(rel, path);
      }
    }
  }
}

bool index_wins(PlannerInfo* root, const NearestQuery& nearest, RelOptInfo* rel) {
  constexpr double kShareThroughJoins = 0.1;
  const double share = bms_membership(root->all_baserels) == BMS_SINGLETON ? 1 : kShareThroughJoins;
  Substitution substitution(root, nearest);
  const Path* const scan = substitution.index_path(rel, {share, root->all_baserels});
  if (scan == nullptr) return false;
  const Cost cost = substitution.cost_with_distances(scan, share);
  // Partitions share one start of the workers.
  const Cost start = IS_OTHER_REL(rel) ? 0 : parallel_setup_cost;
  const std::span<ListCell> paths = cells_of(rel->partial_pathlist);
  return std::all_of(paths.begin(), paths.end(), [&](const ListCell& cell) {
    return cost < substitution.cost_with_distances(node_in<Path>(cell), share) + start;
  });
}

Path* with_index_scans(PlannerInfo* root, const NearestQuery& nearest, Path* path) {
  return Substitution(root, nearest).apply(path, {1, nullptr});
}

}  // namespace timewarp::pg
