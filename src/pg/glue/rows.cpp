#include "pg/glue/rows.hpp"

extern "C" {
#include "access/htup_details.h"
#include "executor/executor.h"
#include "funcapi.h"
#include "utils/memutils.h"
}

namespace timewarp::pg {
namespace {

ReturnSetInfo* set_info(FunctionCallInfo fcinfo) {
  if (fcinfo->resultinfo == nullptr || !IsA(fcinfo->resultinfo, ReturnSetInfo)) {
    throw_sqlstate(ERRCODE_FEATURE_NOT_SUPPORTED,
                   "set-valued function called in context that cannot accept a set");
  }
  return reinterpret_cast<ReturnSetInfo*>(fcinfo->resultinfo);
}

Datum end_of_rows(FunctionCallInfo fcinfo) {
  set_info(fcinfo)->isDone = ExprEndResult;
  PG_RETURN_NULL();
}

}  // namespace

Datum RowStream::start(FunctionCallInfo fcinfo, SiteCacheBase& site,
                       const std::function<std::unique_ptr<Cursor>()>& open) {
  ExprContext* const expression = set_info(fcinfo)->econtext;
  if (columns_ == nullptr) {
    const ContextSwitch lasting(fcinfo->flinfo->fn_mcxt);
    columns_ = server([&] {
      scan_context_ =
          AllocSetContextCreate(CurrentMemoryContext, "pg_timewarp scan", ALLOCSET_SMALL_SIZES);
      TupleDesc columns = nullptr;
      if (get_call_result_type(fcinfo, nullptr, &columns) != TYPEFUNC_COMPOSITE ||
          columns->natts > Row::kMaxColumns) {
        elog(ERROR, "return type must be a row of at most %d columns", Row::kMaxColumns);
      }
      return BlessTupleDesc(columns);
    });
  }
  close();
  account_ = new_account();
  {
    const MemoryScope scope(account_);
    const ContextSwitch scan(scan_context_);
    site_use_.emplace(site);
    cursor_ = open();
  }
  if (!is_open()) {
    close();
    return end_of_rows(fcinfo);
  }
  // A scan that is abandoned, under a LIMIT for one, must not be resumed by the next.
  server([&] { RegisterExprContextCallback(expression, on_shutdown, PointerGetDatum(this)); });
  return next(fcinfo);
}

Datum RowStream::next(FunctionCallInfo fcinfo) {
  const MemoryScope scope(account_);
  Row row{};
  if (!cursor_->next(row)) {
    UnregisterExprContextCallback(set_info(fcinfo)->econtext, on_shutdown, PointerGetDatum(this));
    close();
    return end_of_rows(fcinfo);
  }
  set_info(fcinfo)->isDone = ExprMultipleResult;
  return server(
      [&] { return HeapTupleGetDatum(heap_form_tuple(columns_, row.values, row.nulls)); });
}

void RowStream::on_shutdown(Datum self) {
  reinterpret_cast<RowStream*>(DatumGetPointer(self))->close();
}

// What the scan's account still holds afterwards is what the site has kept.
void RowStream::release_cursor() {
  const MemoryScope scope(account_);
  cursor_.reset();
  site_use_.reset();
}

void RowStream::close() {
  release_cursor();
  MemoryContextReset(scan_context_);
}

}  // namespace timewarp::pg
