// rle_agg: rows to a series.
#include "pg/glue/datums.hpp"

namespace timewarp::pg {
namespace {

struct Aggregate {
  MemoryAccount account = new_account();
  SeriesBuilder builder;
};

// Calls add(builder, value, times) for a row that has a value and a count.
template <typename Add>
Datum add_row(FunctionCallInfo fcinfo, Add add) {
  MemoryContext context = nullptr;
  if (AggCheckCallContext(fcinfo, &context) == 0) {
    throw_sqlstate(ERRCODE_FEATURE_NOT_SUPPORTED, "rle_agg step called outside an aggregate");
  }
  auto* state = PG_ARGISNULL(0) ? nullptr : reinterpret_cast<Aggregate*>(PG_GETARG_POINTER(0));
  const std::optional<std::int64_t> times = PG_NARGS() > 2 ? int64_arg(fcinfo, 2) : 1;
  if (!PG_ARGISNULL(1) && times) {
    if (state == nullptr) state = &make_in_context<Aggregate>(context);
    const MemoryScope scope(state->account);
    add(state->builder, PG_GETARG_DATUM(1), *times);
  }
  if (state == nullptr) PG_RETURN_NULL();
  PG_RETURN_POINTER(state);
}

}  // namespace

TIMEWARP_FUNCTION(rle_agg_number_step) {
  return add_row(fcinfo, [](SeriesBuilder& builder, Datum value, std::int64_t times) {
    builder.add_number(DatumGetFloat8(value), times);
  });
}

TIMEWARP_FUNCTION(rle_agg_label_step) {
  return add_row(fcinfo, [](SeriesBuilder& builder, Datum label, std::int64_t times) {
    builder.add_label(text_of(label), times);
  });
}

TIMEWARP_FUNCTION(rle_agg_final) {
  const SeriesBuilder& builder = reinterpret_cast<Aggregate*>(PG_GETARG_POINTER(0))->builder;
  if (builder.kind() == Kind::empty) PG_RETURN_NULL();
  return series_datum(builder);
}

}  // namespace timewarp::pg
