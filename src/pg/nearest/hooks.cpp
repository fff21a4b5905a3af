#include "pg/nearest/hooks.hpp"

#include "pg/nearest/conditions.hpp"
#include "pg/nearest/index_paths.hpp"
#include "pg/nearest/parallel.hpp"
#include "pg/nearest/planner.hpp"
#include "pg/nearest/shards.hpp"

extern "C" {
#include "optimizer/paths.h"
#include "optimizer/planner.h"
}

namespace timewarp::pg {
namespace {

set_rel_pathlist_hook_type earlier_table_hook = nullptr;
create_upper_paths_hook_type earlier_upper_hook = nullptr;

void after_table_paths(PlannerInfo* root, RelOptInfo* rel, Index index, RangeTblEntry* entry) {
  if (earlier_table_hook != nullptr) earlier_table_hook(root, rel, index, entry);
  charge_each_call(rel, entry);
  offer_parallel_scan(root, rel, entry);
  offer_radius_scans(root, rel);
  add_cutoffs(root, rel);
  const std::optional<NearestQuery> nearest = as_nearest_query(root);
  if (!nearest) return;
  // One process that prunes is faster than several that cannot.
  if (rel->partial_pathlist != NIL &&
      (!limit_is_parallel_safe(root) || index_wins(root, *nearest, rel))) {
    keep_from_workers(rel);
  }
  if (bms_membership(root->all_baserels) == BMS_SINGLETON) {
    keep_sorted_scan(root, rel);
  } else if (rel->reloptkind == RELOPT_BASEREL) {
    keep_sort_above_joins(root, *nearest);
  }
}

void after_upper_paths(PlannerInfo* root, UpperRelationKind stage, RelOptInfo* input,
                       RelOptInfo* output, void* extra) {
  if (earlier_upper_hook != nullptr) earlier_upper_hook(root, stage, input, output, extra);
  if (stage != UPPERREL_FINAL) return;
  if (const std::optional<NearestQuery> nearest = as_nearest_query(root)) {
    add_topk_nodes(root, *nearest, output, *static_cast<FinalPathExtraData*>(extra));
  }
}

}  // namespace

void install_planner_hooks() {
  earlier_table_hook = set_rel_pathlist_hook;
  set_rel_pathlist_hook = after_table_paths;
  earlier_upper_hook = create_upper_paths_hook;
  create_upper_paths_hook = after_upper_paths;
}

}  // namespace timewarp::pg
