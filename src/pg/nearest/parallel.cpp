#include "pg/nearest/parallel.hpp"

#include <algorithm>

extern "C" {
#include "catalog/pg_class.h"

#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
}

namespace timewarp::pg {
namespace {

bool is_costly_call(Node* node) {
  return as_distance_call(node) ||
         (is_funcclause(node) && has_our_support(castNode(FuncExpr, node)->funcid));
}

// Of our calls in an expression that read `table`, for all of its rows.
Cost work_on(PlannerInfo* root, const RelOptInfo* table, void* expression) {
  Cost work = 0;
  walk(expression, [&](Node* node) {
    if (!is_costly_call(node)) return true;
    const Bitmapset* const tables = pull_varnos(root, node);
    if (!bms_overlap(tables, table->relids)) return false;
    QualCost call;
    cost_qual_eval_node(&call, node, root);
    // A call that reads several tables may see every combination of their rows.
    for (int index = -1; (index = bms_next_member(tables, index)) >= 0;) {
      const RelOptInfo* const other = root->simple_rel_array[index];
      if (other != nullptr) call.per_tuple *= other == table ? other->tuples : other->rows;
    }
    work += call.per_tuple;
    return false;
  });
  return work;
}

bool can_share_scan(RelOptInfo* rel, const RangeTblEntry* entry) {
  return rel->reloptkind == RELOPT_BASEREL && rel->consider_parallel && !IS_DUMMY_REL(rel) &&
         bms_is_empty(rel->lateral_relids) && entry->rtekind == RTE_RELATION && !entry->inh &&
         entry->tablesample == nullptr &&
         (entry->relkind == RELKIND_RELATION || entry->relkind == RELKIND_MATVIEW);
}

}  // namespace

void keep_from_workers(RelOptInfo* rel) {
  rel->partial_pathlist = NIL;
  for (const ListCell& cell : cells_of(IS_OTHER_REL(rel) ? rel->pathlist : NIL))
    node_in<Path>(cell)->parallel_safe = false;
}

void charge_each_call(RelOptInfo* rel, const RangeTblEntry* entry) {
  if (bms_is_empty(rel->lateral_relids)) return;
  bool is_costly = false;
  walk(entry->functions, [&](Node* node) { return !(is_costly |= is_costly_call(node)); });
  // A rescan is taken to cost all but the start-up.
  for (const ListCell& cell : cells_of(is_costly ? rel->pathlist : NIL))
    node_in<Path>(cell)->startup_cost = 0;
}

void offer_parallel_scan(PlannerInfo* root, RelOptInfo* rel, const RangeTblEntry* entry) {
  if (!can_share_scan(rel, entry) || rel->pages < 2) return;
  Cost work = work_on(root, rel, root->processed_tlist) +
              work_on(root, rel, root->parse->jointree) +
              work_on(root, rel, root->parse->havingQual);
  for (const ListCell& cell : cells_of(root->parse->rtable))
    work += work_on(root, rel, node_in<RangeTblEntry>(cell)->functions);
  if (work == 0) return;

  // Workers share a table out by heap pages.
  const int most = std::min<std::int64_t>(max_parallel_workers_per_gather, rel->pages - 1);
  const double pages = std::min<double>(rel->pages + work, MaxBlockNumber);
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
