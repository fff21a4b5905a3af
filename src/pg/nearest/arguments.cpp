#include "pg/nearest/arguments.hpp"

#include <algorithm>

extern "C" {
#include "executor/executor.h"
#include "optimizer/optimizer.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
}

namespace timewarp::pg {

NullableDatum evaluate(ExprState* expression, ExprContext* context) {
  NullableDatum result{};
  result.value = ExecEvalExpr(expression, context, &result.isnull);
  return result;
}

void Argument::init(Node* expression, int index, PlanState* node) {
  *this = {};
  expression_ = ExecInitExpr(reinterpret_cast<Expr*>(expression), node);
  index_ = index;
  varies_ = contain_var_clause(expression);
  is_varlena_ = get_typlen(exprType(expression)) == -1;
}

NullableDatum Argument::evaluate_once(ExprContext* context) const {
  NullableDatum result = evaluate(expression_, context);
  if (is_varlena_ && !result.isnull) result.value = PointerGetDatum(PG_DETOAST_DATUM(result.value));
  return result;
}

void Argument::remember_results(PlanState* node) {
  auto* const expression = reinterpret_cast<Node*>(expression_->expr);
  if (IsA(expression, Var) || IsA(expression, RelabelType) || !can_repeat(expression)) return;
  const List* const reads = pull_var_clause(expression, 0);
  const std::size_t count = list_length(reads);
  columns_ = {static_cast<Column*>(palloc0(count * sizeof(Column))), count};
  for (std::size_t at = 0; at < count; ++at)
    columns_[at].index = node_in<Var>(cells_of(reads)[at])->varattno - 1;
  memory_ =
      AllocSetContextCreate(node->state->es_query_cxt, "DtwTopK argument", ALLOCSET_DEFAULT_SIZES);
}

NullableDatum Argument::recall(ExprContext* context) {
  const TupleTableSlot* const row = context->ecxt_scantuple;
  const auto is_same = [&](const Column& column) {
    const auto* const type = TupleDescAttr(row->tts_tupleDescriptor, column.index);
    const Datum value = row->tts_values[column.index];
    if (row->tts_isnull[column.index] || column.value.isnull)
      return row->tts_isnull[column.index] && column.value.isnull;
    // A pointer into memory may be reused for other content.
    if (type->attlen == -1 && VARATT_IS_EXTERNAL(DatumGetPointer(value)) &&
        !VARATT_IS_EXTERNAL_ONDISK(DatumGetPointer(value))) {
      return false;
    }
    return datumIsEqual(value, column.value.value, type->attbyval, type->attlen);
  };
  if (has_result_ && std::all_of(columns_.begin(), columns_.end(), is_same)) return result_;

  has_result_ = false;
  const NullableDatum fresh = evaluate_once(context);
  MemoryContextReset(memory_);
  MemoryContext outer = MemoryContextSwitchTo(memory_);
  for (Column& column : columns_) {
    const auto* const type = TupleDescAttr(row->tts_tupleDescriptor, column.index);
    column.value.isnull = row->tts_isnull[column.index];
    if (!column.value.isnull)
      column.value.value = datumCopy(row->tts_values[column.index], type->attbyval, type->attlen);
  }
  result_ = fresh;
  if (!fresh.isnull) result_.value = datumCopy(fresh.value, /*typByVal=*/false, /*typLen=*/-1);
  MemoryContextSwitchTo(outer);
  has_result_ = true;
  return result_;
}

}  // namespace timewarp::pg
