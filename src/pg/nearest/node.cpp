// In the plan, the scan tuple is the child's columns followed by the distance. custom_exprs are the
// limit's count and offset, the cutoff that its conditions allow, and then the distance's
// arguments.
#include "pg/nearest/node.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "core/nearest/best_distances.hpp"
#include "pg/functions/distance_site.hpp"
#include "pg/glue/boundary.hpp"
#include "pg/nearest/arguments.hpp"
#include "pg/nearest/conditions.hpp"
#include "pg/nearest/explain.hpp"
#include "pg/nearest/index_scan.hpp"

extern "C" {
#include "access/parallel.h"
#include "catalog/objectaccess.h"

#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "nodes/extensible.h"
#include "nodes/makefuncs.h"

#include "optimizer/optimizer.h"
#include "port/atomics.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
}

namespace timewarp::pg {
namespace {

// One for each Stage, and then one for NULL distances.
constexpr std::array kRemovedLabels{
    "Rows Removed by Corner Bound", "Rows Removed by Envelope Bound",
    "Rows Removed by Projection Bound", "Rows Removed by Cutoff", "Rows Removed as NULL"};
constexpr int kRemovedAsNull = kRemovedLabels.size() - 1;
constexpr int kLimitExpressions = 3;

// The k-th best of any one process is no better than the k-th best of all, so all can use it.
struct SharedState {
  pg_atomic_uint64 threshold;
  pg_atomic_uint64 removed[kRemovedLabels.size()];
};

struct TopKState {
  CustomScanState base;
  PlanState* child;
  bool nulls_first;
  ExprState* count;
  ExprState* offset;
  ExprState* radius_expression;

  FmgrInfo function;
  FunctionCallInfo call;
  // Those that vary come first.
  Argument arguments[DistanceInfo::kMostArguments];
  int argument_count;
  int varying_count;
  int cutoff_index;
  NullableDatum given_cutoff;

  bool started;
  ExprContext* scan_context;  // holds the fixed arguments until a rescan
  double radius;              // no row beyond it passes the conditions
  double reach;               // the lesser of that and the k-th best, for index scans
  BestDistances* best;
  SharedState* shared;
  std::uint64_t removed[kRemovedLabels.size()];
};

TopKState& state_of(CustomScanState* node) { return *reinterpret_cast<TopKState*>(node); }

// The executor checks this for the calls that it evaluates itself.
void require_execute_privilege(Oid function) {
  if (!may_execute(function))
    aclcheck_error(ACLCHECK_NO_PRIV, OBJECT_FUNCTION, get_func_name(function));
  InvokeFunctionExecuteHook(function);
}

void prepare_call(TopKState& state, const CustomScan* plan) {
  Expr* const expression = llast_node(TargetEntry, plan->custom_scan_tlist)->expr;
  const std::optional<DistanceCall> distance =
      as_distance_call(reinterpret_cast<Node*>(expression));
  if (!distance) elog(ERROR, "DtwTopK has no distance to compute");
  require_execute_privilege(distance->function);
  fmgr_info(distance->function, &state.function);
  state.call = static_cast<FunctionCallInfo>(
      palloc0(SizeForFunctionCallInfo(distance->info->argument_count)));
  InitFunctionCallInfoData(*state.call, &state.function, distance->info->argument_count, InvalidOid,
                           nullptr, nullptr);
  for (int index = 0; index < distance->info->argument_count; ++index)
    state.call->args[index].isnull = true;
  state.cutoff_index = distance->info->cutoff;
  state.given_cutoff.isnull = true;

  for (const ListCell& cell : cells_of(plan->custom_exprs).subspan(kLimitExpressions)) {
    const int index = state.argument_count++;
    state.arguments[index].init(node_in<Node>(cell), index, &state.base.ss.ps);
  }
  if (state.arguments[0].varies() && state.arguments[1].varies()) {
    for (const int side : {0, 1}) state.arguments[side].remember_results(&state.base.ss.ps);
  }
  state.varying_count = std::partition(state.arguments, state.arguments + state.argument_count,
                                       [](const Argument& argument) { return argument.varies(); }) -
                        state.arguments;
}

// EXPLAIN finds the field names of a record by following its Var down the plan, which it can do
// only for a Var that points at the child. The planner needs the original, so this waits until it
// is done. Nothing else reads more than the types of these expressions, and doing it again changes
// nothing.
void point_records_at_child(List* scan_columns) {
  for (const ListCell& cell : cells_of(scan_columns)) {
    const auto* const column = node_in<TargetEntry>(cell);
    if (!IsA(column->expr, Var) || castNode(Var, column->expr)->vartype != RECORDOID) continue;
    const Var original = *castNode(Var, column->expr);
    if (original.varno == OUTER_VAR) continue;
    const List* const uses = pull_var_clause(reinterpret_cast<Node*>(scan_columns), 0);
    for (const ListCell& use : cells_of(uses)) {
      auto* const var = node_in<Var>(use);
      if (var->varno != original.varno || var->varattno != original.varattno) continue;
      var->varno = OUTER_VAR;
      var->varattno = column->resno;
    }
  }
}

void begin_scan(CustomScanState* node, EState* estate, int flags) {
  TopKState& state = state_of(node);
  const auto* const plan = castNode(CustomScan, node->ss.ps.plan);
  state.child = outerPlanState(node) = ExecInitNode(outerPlan(plan), estate, flags);
  point_records_at_child(plan->custom_scan_tlist);
  state.nulls_first = linitial_int(plan->custom_private) != 0;
  state.count = ExecInitExpr(static_cast<Expr*>(linitial(plan->custom_exprs)), &node->ss.ps);
  state.offset = ExecInitExpr(static_cast<Expr*>(lsecond(plan->custom_exprs)), &node->ss.ps);
  state.radius_expression =
      ExecInitExpr(static_cast<Expr*>(lthird(plan->custom_exprs)), &node->ss.ps);
  state.reach = kInfinity;
  lead_index_scans(state.child, &state.reach);
  prepare_call(state, plan);
  state.scan_context = CreateExprContext(estate);
  state.best = guard([&] { return &make_in_context<BestDistances>(estate->es_query_cxt); });
}

NullableDatum& place_of(TopKState& state, const Argument& argument) {
  return argument.index() == state.cutoff_index ? state.given_cutoff
                                                : state.call->args[argument.index()];
}

// The Limit node has refused negative values by now.
std::int64_t rows_wanted(TopKState& state) {
  const NullableDatum count = evaluate(state.count, state.scan_context);
  const NullableDatum offset = evaluate(state.offset, state.scan_context);
  std::int64_t wanted = 0;
  if (count.isnull ||
      __builtin_add_overflow(DatumGetInt64(count.value),
                             offset.isnull ? 0 : DatumGetInt64(offset.value), &wanted)) {
    return PG_INT64_MAX;
  }
  return wanted;
}

// This waits for the first row: without one, the arguments must not be evaluated.
void start_scan(TopKState& state) {
  ResetExprContext(state.scan_context);
  MemoryContext outer = MemoryContextSwitchTo(state.scan_context->ecxt_per_tuple_memory);
  for (int at = 0; at < state.argument_count; ++at) {
    Argument& argument = state.arguments[at];
    argument.forget();
    if (!argument.varies()) place_of(state, argument) = argument.evaluate_once(state.scan_context);
  }
  const NullableDatum radius = evaluate(state.radius_expression, state.scan_context);
  state.radius = radius.isnull ? kInfinity : DatumGetFloat8(radius.value);
  const std::int64_t wanted = rows_wanted(state);
  MemoryContextSwitchTo(outer);
  guard([&] {
    state.best->reset(wanted);
    if (state.varying_count == 1 && state.arguments[0].index() < 2) {
      promise_one_series_varies(state.call, state.arguments[0].index());
    }
  });
  state.started = true;
}

double threshold_of(TopKState& state) {
  const double own = std::min(state.best->threshold(), state.radius);
  if (state.shared == nullptr) return own;
  return std::min(own, std::bit_cast<double>(pg_atomic_read_u64(&state.shared->threshold)));
}

void remember(TopKState& state, double distance) {
  guard([&] { state.best->offer(distance); });
  state.reach = threshold_of(state);
  if (state.shared == nullptr) return;
  const double own = state.best->threshold();
  uint64 seen = pg_atomic_read_u64(&state.shared->threshold);
  while (own < std::bit_cast<double>(seen) &&
         !pg_atomic_compare_exchange_u64(&state.shared->threshold, &seen,
                                         std::bit_cast<uint64>(own))) {
  }
}

// Exact if it is at most `threshold`, and otherwise infinite.
NullableDatum distance_within(TopKState& state, double threshold) {
  ExprContext* const context = state.base.ss.ps.ps_ExprContext;
  MemoryContext outer = MemoryContextSwitchTo(context->ecxt_per_tuple_memory);
  for (int at = 0; at < state.varying_count; ++at) {
    place_of(state, state.arguments[at]) = state.arguments[at].evaluate_for_row(context);
  }
  // Written so that a cutoff of NaN reaches the function, which refuses it.
  const bool tighter =
      state.given_cutoff.isnull || threshold < DatumGetFloat8(state.given_cutoff.value);
  state.call->args[state.cutoff_index] =
      tighter ? NullableDatum{Float8GetDatum(threshold), false} : state.given_cutoff;
  state.call->isnull = false;
  const Datum distance = FunctionCallInvoke(state.call);
  MemoryContextSwitchTo(outer);
  return {distance, state.call->isnull};
}

// Whether the row may be among the first k. If not, it is counted.
bool admit(TopKState& state, NullableDatum distance, double threshold) {
  if (distance.isnull) {
    if (state.nulls_first || threshold == kInfinity) return true;
    ++state.removed[kRemovedAsNull];
    return false;
  }
  if (DatumGetFloat8(distance.value) > threshold) {
    ++state.removed[static_cast<int>(last_stage(state.function))];
    return false;
  }
  return true;
}

// A worker does this before the sort above it gives a row, so the leader cannot finish without it.
void hand_over_counts(TopKState& state) {
  if (state.shared == nullptr || !IsParallelWorker()) return;
  for (std::size_t reason = 0; reason < kRemovedLabels.size(); ++reason) {
    pg_atomic_fetch_add_u64(&state.shared->removed[reason], state.removed[reason]);
    state.removed[reason] = 0;
  }
}

TupleTableSlot* next_row(CustomScanState* node) {
  TopKState& state = state_of(node);
  ExprContext* const context = node->ss.ps.ps_ExprContext;
  TupleTableSlot* const row = node->ss.ss_ScanTupleSlot;
  const int columns = row->tts_tupleDescriptor->natts - 1;
  context->ecxt_scantuple = row;
  while (true) {
    CHECK_FOR_INTERRUPTS();
    ResetExprContext(context);
    TupleTableSlot* const input = ExecProcNode(state.child);
    ExecClearTuple(row);
    if (TupIsNull(input)) {
      hand_over_counts(state);
      return nullptr;
    }
    if (!state.started) start_scan(state);
    slot_getsomeattrs(input, columns);
    for (int column = 0; column < columns; ++column) {
      row->tts_values[column] = input->tts_values[column];
      row->tts_isnull[column] = input->tts_isnull[column];
    }
    ExecStoreVirtualTuple(row);

    const double threshold = threshold_of(state);
    const NullableDatum distance = distance_within(state, threshold);
    if (!admit(state, distance, threshold)) continue;
    row->tts_values[columns] = distance.value;
    row->tts_isnull[columns] = distance.isnull;
    if (!ExecQual(node->ss.ps.qual, context)) {
      InstrCountFiltered1(node, 1);
      continue;
    }
    if (!distance.isnull) remember(state, DatumGetFloat8(distance.value));
    return node->ss.ps.ps_ProjInfo != nullptr ? ExecProject(node->ss.ps.ps_ProjInfo) : row;
  }
}

void end_scan(CustomScanState* node) { ExecEndNode(state_of(node).child); }

void rescan(CustomScanState* node) {
  TopKState& state = state_of(node);
  state.started = false;
  state.reach = kInfinity;
  if (state.child->chgParam == nullptr) ExecReScan(state.child);
}

Size shared_size(CustomScanState* /*node*/, ParallelContext* /*context*/) {
  return sizeof(SharedState);
}

void create_shared(CustomScanState* node, ParallelContext* /*context*/, void* space) {
  auto* const shared = static_cast<SharedState*>(space);
  pg_atomic_init_u64(&shared->threshold, std::bit_cast<uint64>(kInfinity));
  for (pg_atomic_uint64& count : shared->removed) pg_atomic_init_u64(&count, 0);
  state_of(node).shared = shared;
}

void reset_shared(CustomScanState* /*node*/, ParallelContext* /*context*/, void* space) {
  pg_atomic_write_u64(&static_cast<SharedState*>(space)->threshold,
                      std::bit_cast<uint64>(kInfinity));
}

void attach_shared(CustomScanState* node, shm_toc* /*contents*/, void* space) {
  state_of(node).shared = static_cast<SharedState*>(space);
}

void detach_shared(CustomScanState* node) {
  TopKState& state = state_of(node);
  if (state.shared == nullptr || IsParallelWorker()) return;
  for (std::size_t reason = 0; reason < kRemovedLabels.size(); ++reason) {
    state.removed[reason] += pg_atomic_read_u64(&state.shared->removed[reason]);
  }
  state.shared = nullptr;
}

void explain_scan(CustomScanState* node, List* /*ancestors*/, ExplainState* explain) {
  if (!explain->analyze) return;
  for (std::size_t reason = 0; reason < kRemovedLabels.size(); ++reason) {
    const std::uint64_t count = state_of(node).removed[reason];
    if (count > 0 || explain->format != EXPLAIN_FORMAT_TEXT) {
      ExplainPropertyUInteger(kRemovedLabels[reason], nullptr, count, explain);
    }
  }
}

const CustomExecMethods kExecMethods{
    .CustomName = kTopKName,
    .BeginCustomScan = begin_scan,
    .ExecCustomScan = next_row,
    .EndCustomScan = end_scan,
    .ReScanCustomScan = rescan,
    .MarkPosCustomScan = nullptr,
    .RestrPosCustomScan = nullptr,
    .EstimateDSMCustomScan = shared_size,
    .InitializeDSMCustomScan = create_shared,
    .ReInitializeDSMCustomScan = reset_shared,
    .InitializeWorkerCustomScan = attach_shared,
    .ShutdownCustomScan = detach_shared,
    .ExplainCustomScan = explain_scan,
};

Node* create_state(CustomScan* /*plan*/) {
  auto* const state = static_cast<TopKState*>(palloc0(sizeof(TopKState)));
  NodeSetTag(state, T_CustomScanState);
  state->base.methods = &kExecMethods;
  return reinterpret_cast<Node*>(state);
}

const CustomScanMethods kScanMethods{kTopKName, create_state};

}  // namespace

void register_topk_node() { RegisterCustomScanMethods(&kScanMethods); }

Plan* make_topk_plan(const Query* query, const NearestQuery& nearest, List* target_list,
                     List* conditions, Plan* child) {
  CustomScan* const plan = makeNode(CustomScan);
  plan->methods = &kScanMethods;
  plan->scan.plan.targetlist = target_list;
  plan->scan.plan.qual = static_cast<List*>(copyObjectImpl(conditions));
  plan->scan.plan.lefttree = child;
  plan->custom_private = lappend_int(NIL, static_cast<int>(nearest.nulls_first));

  TargetEntry* const distance =
      makeTargetEntry(reinterpret_cast<Expr*>(nearest.distance.expression),
                      list_length(child->targetlist) + 1, nullptr, false);
  List* const columns = lappend(list_copy(child->targetlist), distance);
  plan->custom_scan_tlist = static_cast<List*>(copyObjectImpl(columns));

  void* offset = query->limitOffset;
  if (offset == nullptr) offset = makeNullConst(INT8OID, -1, InvalidOid);
  Node* radius = nullptr;
  for (const ListCell& cell : cells_of(conditions)) {
    const std::optional<Comparison> comparison = as_comparison(node_in<Node>(cell));
    if (comparison && comparison->is_upper_bound)
      radius = lesser_cutoff(radius, as_cutoff(comparison->radius));
  }
  if (radius == nullptr) radius = reinterpret_cast<Node*>(makeNullConst(FLOAT8OID, -1, InvalidOid));
  List* const limit = lappend(lappend(lappend(NIL, query->limitCount), offset), radius);
  plan->custom_exprs =
      static_cast<List*>(copyObjectImpl(list_concat(limit, nearest.distance.arguments)));
  return &plan->scan.plan;
}

}  // namespace timewarp::pg
