// rle_agg: rows to a series.
#include "core/runtime/error.hpp"
#include "pg/glue/datums.hpp"
#include "pg/glue/group_state.hpp"
#include "pg/type/input.hpp"

namespace timewarp::pg {
namespace {

using BuilderState = GroupState<SeriesBuilder>;

// Calls add(builder, value, times) for a row that has a value and a count.
template <typename Add>
Datum add_row(FunctionCallInfo fcinfo, Add add) {
  const std::optional<std::int64_t> times = PG_NARGS() > 2 ? int64_arg(fcinfo, 2) : 1;
  if (PG_ARGISNULL(1) || !times) {
    fcinfo->isnull = PG_ARGISNULL(0);
    return PG_GETARG_DATUM(0);
  }
  BuilderState& state = BuilderState::made_for(fcinfo);
  state.change([&](SeriesBuilder& builder) { add(builder, PG_GETARG_DATUM(1), *times); });
  PG_RETURN_POINTER(&state);
}

}  // namespace

TIMEWARP_FUNCTION(rle_agg_number_step) {
  return add_row(fcinfo, [](SeriesBuilder& builder, Datum value, std::int64_t times) {
    builder.add_number(DatumGetFloat8(value), times);
  });
}

TIMEWARP_FUNCTION(rle_agg_channels_step) {
  return add_row(fcinfo, [](SeriesBuilder& builder, Datum array, std::int64_t times) {
    const std::optional<std::span<const double>> channels = channels_in(array);
    if (!channels) {
      throw Error(ErrorCode::null_value, "NULL is not allowed in rleseries",
                  "Skip the row, or fill in the missing value.");
    }
    builder.add_vector(*channels, times);
  });
}

TIMEWARP_FUNCTION(rle_agg_label_step) {
  return add_row(fcinfo, [](SeriesBuilder& builder, Datum label, std::int64_t times) {
    builder.add_label(text_of(label), times);
  });
}

TIMEWARP_FUNCTION(rle_agg_final) {
  const SeriesBuilder& builder = BuilderState::of(fcinfo)->value();
  if (builder.kind() == Kind::empty) PG_RETURN_NULL();
  return aggregate_result(fcinfo, builder);
}

}  // namespace timewarp::pg
