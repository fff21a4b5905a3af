// In the plan, custom_exprs are the IndexScanArguments, and custom_private the index and Follows.
#include "pg/nearest/index_scan.hpp"

#include <algorithm>
#include <array>

#include "pg/glue/options.hpp"
#include "pg/index/reader.hpp"
#include "pg/nearest/explain.hpp"

extern "C" {
#include "access/genam.h"
#include "access/tableam.h"
#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/extensible.h"
#include "nodes/makefuncs.h"
#include "pgstat.h"
#include "storage/predicate.h"
#include "utils/lsyscache.h"
}

namespace timewarp::pg {
namespace {

enum ScanArgument : std::uint8_t { kQuery, kBand, kMetric, kRadius, kScanArgumentCount };

struct OpenSearch {
  OpenSearch(Relation index, const IndexQuery& query, IndexCounts& counts)
      : reader(index), search(query, reader, counts) {}

  IndexReader reader;
  IndexSearch search;
};

struct DtwIndexScanState {
  CustomScanState base;
  Oid index_id;
  Follows follows;
  std::array<ExprState*, kScanArgumentCount> arguments;
  const double* leaders_radius;

  Relation index;
  IndexFetchTableData* fetch;
  MemoryContext search_context;
  OpenSearch* open;  // null until the first row after a rescan
  double radius;
  IndexCounts counts;
};

DtwIndexScanState& index_state_of(void* node) { return *static_cast<DtwIndexScanState*>(node); }

void begin_index_scan(CustomScanState* node, EState* estate, int /*flags*/) {
  DtwIndexScanState& state = index_state_of(node);
  const auto* const plan = castNode(CustomScan, node->ss.ps.plan);
  // The server has compiled the expressions for a virtual slot, which has no system columns.
  Relation table = node->ss.ss_currentRelation;
  node->ss.ps.subPlan = NIL;
  ExecInitScanTupleSlot(estate, &node->ss, RelationGetDescr(table), table_slot_callbacks(table));
  ExecAssignScanProjectionInfo(&node->ss);
  node->ss.ps.qual = ExecInitQual(plan->scan.plan.qual, &node->ss.ps);

  state.index_id = linitial_oid(plan->custom_private);
  state.follows = static_cast<Follows>(lsecond_oid(plan->custom_private));
  for (int at = 0; at < kScanArgumentCount; ++at) {
    state.arguments[at] =
        ExecInitExpr(static_cast<Expr*>(list_nth(plan->custom_exprs, at)), &node->ss.ps);
  }
  state.search_context =
      AllocSetContextCreate(estate->es_query_cxt, kIndexScanName, ALLOCSET_DEFAULT_SIZES);
}

void open_search(DtwIndexScanState& state) {
  ScanState& scan = state.base.ss;
  if (state.index == nullptr) {
    state.index = index_open(state.index_id, AccessShareLock);
    state.fetch = table_index_fetch_begin(scan.ss_currentRelation);
    // An insert anywhere in the index may be a nearer row.
    PredicateLockRelation(state.index, scan.ps.state->es_snapshot);
  }
  pgstat_count_index_scan(state.index);
  ExprContext* const context = scan.ps.ps_ExprContext;
  MemoryContext outer = MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
  std::array<std::optional<Datum>, kScanArgumentCount> values;
  for (int at = 0; at < kScanArgumentCount; ++at) {
    bool is_null = false;
    const Datum value = ExecEvalExpr(state.arguments[at], context, &is_null);
    if (!is_null) values[at] = value;
  }
  const auto [series, band, metric, radius] = values;
  state.radius = radius ? DatumGetFloat8(*radius) : kInfinity;
  state.open = guard([&, series = series, band = band, metric = metric] {
    IndexQuery query;
    if (series) query.series = series_of(*series);
    if (band) query.band = DatumGetInt64(*band);
    query.metric = EnumArgument<Metric>().get(metric, kMetricLabels).value_or(Metric::euclidean);
    query.nulls_first = state.follows == Follows::nulls_first;
    query.memory = std::int64_t{work_mem} * 1024;
    return &make_in_context<OpenSearch>(state.search_context, state.index, query, state.counts);
  });
  MemoryContextSwitchTo(outer);
}

TupleTableSlot* next_visible_row(ScanState* scan) {
  DtwIndexScanState& state = index_state_of(scan);
  if (state.open == nullptr) open_search(state);
  while (true) {
    CHECK_FOR_INTERRUPTS();
    const double radius =
        std::min(state.radius, state.leaders_radius != nullptr ? *state.leaders_radius : kInfinity);
    const std::optional<Location> row = guard([&] { return state.open->search.next(radius); });
    if (!row) return ExecClearTuple(scan->ss_ScanTupleSlot);
    pgstat_count_index_tuples(state.index, 1);
    ItemPointerData pointer = pointer_to(*row);
    // A query's snapshot sees at most one version of a row.
    bool has_more_versions = false;
    if (table_index_fetch_tuple(state.fetch, &pointer, scan->ps.state->es_snapshot,
                                scan->ss_ScanTupleSlot, &has_more_versions, nullptr)) {
      pgstat_count_heap_fetch(state.index);
      return scan->ss_ScanTupleSlot;
    }
  }
}

TupleTableSlot* next_index_row(CustomScanState* node) {
  // The index stands in for no condition, so a row that was updated meanwhile needs no other check.
  return ExecScan(&node->ss, next_visible_row, [](ScanState*, TupleTableSlot*) { return true; });
}

void end_index_scan(CustomScanState* node) {
  const DtwIndexScanState& state = index_state_of(node);
  if (state.index == nullptr) return;
  table_index_fetch_end(state.fetch);
  index_close(state.index, NoLock);
}

void rescan_index(CustomScanState* node) {
  DtwIndexScanState& state = index_state_of(node);
  state.open = nullptr;
  MemoryContextReset(state.search_context);
  ExecScanReScan(&node->ss);
}

void explain_index_scan(CustomScanState* node, List* /*ancestors*/, ExplainState* explain) {
  const DtwIndexScanState& state = index_state_of(node);
  ExplainPropertyText("Index Name", get_rel_name(state.index_id), explain);
  if (!explain->analyze) return;
  std::int64_t left = 0;
  for (const auto& [label, change] : {std::pair{"Rows in Index", state.counts.read},
                                      {"Rows Left by Summary", -state.counts.by_summary},
                                      {"Rows Left by Outline of Copy", -state.counts.by_copy},
                                      {"Rows Left by DTW of Copy", -state.counts.by_table}}) {
    ExplainPropertyInteger(label, nullptr, left += change, explain);
  }
}

Node* create_index_state(CustomScan* /*plan*/) {
  static const CustomExecMethods methods = [] {
    CustomExecMethods made{};
    made.CustomName = kIndexScanName;
    made.BeginCustomScan = begin_index_scan;
    made.ExecCustomScan = next_index_row;
    made.EndCustomScan = end_index_scan;
    made.ReScanCustomScan = rescan_index;
    made.ExplainCustomScan = explain_index_scan;
    return made;
  }();
  auto* const state = static_cast<DtwIndexScanState*>(palloc0(sizeof(DtwIndexScanState)));
  NodeSetTag(state, T_CustomScanState);
  state->base.methods = &methods;
  return reinterpret_cast<Node*>(state);
}

const CustomScanMethods kIndexScanMethods{kIndexScanName, create_index_state};

}  // namespace

void register_index_scan_node() { RegisterCustomScanMethods(&kIndexScanMethods); }

Plan* make_index_scan_plan(Index table, Oid index, const IndexScanArguments& arguments,
                           Follows follows, List* target_list, List* conditions) {
  CustomScan* const plan = makeNode(CustomScan);
  plan->methods = &kIndexScanMethods;
  plan->flags = CUSTOMPATH_SUPPORT_PROJECTION;
  plan->scan.scanrelid = table;
  plan->scan.plan.targetlist = target_list;
  plan->scan.plan.qual = conditions;
  plan->custom_private = lappend_oid(lappend_oid(NIL, index), static_cast<Oid>(follows));
  for (Node* argument : {arguments.query, arguments.band, arguments.metric, arguments.radius}) {
    plan->custom_exprs =
        lappend(plan->custom_exprs, argument != nullptr ? copyObjectImpl(argument)
                                                        : makeNullConst(INT8OID, -1, InvalidOid));
  }
  return &plan->scan.plan;
}

void lead_index_scans(PlanState* child, const double* radius) {
  if (child == nullptr) return;
  if (IsA(child, AppendState)) {
    const AppendState* const append = castNode(AppendState, child);
    for (PlanState* part : std::span(append->appendplans, append->as_nplans))
      lead_index_scans(part, radius);
  } else if (IsA(child, ResultState) || IsA(child, NestLoopState) || IsA(child, HashJoinState)) {
    lead_index_scans(outerPlanState(child), radius);
    lead_index_scans(innerPlanState(child), radius);
  } else if (IsA(child, CustomScanState) &&
             castNode(CustomScan, child->plan)->methods == &kIndexScanMethods &&
             index_state_of(child).follows != Follows::nothing) {
    index_state_of(child).leaders_radius = radius;
  }
}

}  // namespace timewarp::pg
