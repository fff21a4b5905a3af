#include "pg/nearest/parallel.hpp"

#include <algorithm>

extern "C" {
#include "catalog/pg_class.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
}

namespace timewarp::pg {
namespace {

struct DistanceWork {
  PlannerInfo* root;
  const RelOptInfo* table;
  Cost cost = 0;
};

bool add_distance_work(Node* node, void* context) {
  if (node == nullptr) return false;
  auto& work = *static_cast<DistanceWork*>(context);
  if (!as_distance_call(node)) {
#if PG_VERSION_NUM >= 160000
    return expression_tree_walker(node, add_distance_work, context);
#else
    const auto untyped = reinterpret_cast<void (*)()>(add_distance_work);
    return expression_tree_walker(node, reinterpret_cast<bool (*)()>(untyped), context);
#endif
  }
  const Bitmapset* const tables = pull_varnos(work.root, node);
  if (!bms_overlap(tables, work.table->relids)) return false;
  QualCost call;
  cost_qual_eval_node(&call, node, work.root);
  // A call that reads several tables may see every combination of their rows.
  for (int index = -1; (index = bms_next_member(tables, index)) >= 0;) {
    const RelOptInfo* const table = work.root->simple_rel_array[index];
    if (table != nullptr) call.per_tuple *= table == work.table ? table->tuples : table->rows;
  }
  work.cost += call.per_tuple;
  return false;
}

bool can_share_scan(RelOptInfo* rel, const RangeTblEntry* entry) {
  return rel->reloptkind == RELOPT_BASEREL && rel->consider_parallel && !IS_DUMMY_REL(rel) &&
         bms_is_empty(rel->lateral_relids) && entry->rtekind == RTE_RELATION && !entry->inh &&
         entry->tablesample == nullptr &&
         (entry->relkind == RELKIND_RELATION || entry->relkind == RELKIND_MATVIEW);
}

}  // namespace

void offer_parallel_scan(PlannerInfo* root, RelOptInfo* rel, const RangeTblEntry* entry) {
  if (!can_share_scan(rel, entry) || rel->pages < 2) return;
  DistanceWork work{root, rel};
  add_distance_work(reinterpret_cast<Node*>(root->processed_tlist), &work);
  add_distance_work(reinterpret_cast<Node*>(root->parse->jointree), &work);
  if (work.cost == 0) return;

  // Workers share a table out by heap pages.
  const int most = std::min<std::int64_t>(max_parallel_workers_per_gather, rel->pages - 1);
  const double pages = std::min<double>(rel->pages + work.cost, MaxBlockNumber);
  const int workers = compute_parallel_worker(rel, pages, -1, most);
  if (workers <= compute_parallel_worker(rel, rel->pages, -1, most)) return;
  // The distances are not in a scan's own cost, so fewer workers might look as good.
  ListCell* cell = nullptr;
  foreach (cell, rel->partial_pathlist) {
    if (node_in<Path>(*cell)->pathtype == T_SeqScan) {
      rel->partial_pathlist = foreach_delete_current(rel->partial_pathlist, cell);
    }
  }
  add_partial_path(rel, create_seqscan_path(root, rel, nullptr, workers));
}

}  // namespace timewarp::pg
