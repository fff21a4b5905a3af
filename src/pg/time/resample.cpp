// rle_resample: timestamped rows to a series.
#include "core/runtime/error.hpp"
#include "core/time/reading_pile.hpp"
#include "pg/glue/group_state.hpp"
#include "pg/glue/options.hpp"
#include "pg/time/arguments.hpp"
#include "pg/type/input.hpp"

namespace timewarp::pg {
namespace {

using PileState = GroupState<ReadingPile>;

enum StepArgument : std::uint8_t { kState, kAt, kValue, kStep, kDuring, kFill };

constexpr std::array<std::string_view, 3> kFillLabels{"hold", "linear", "zero"};

Period period_of(Datum range) {
  const TimeBounds bounds = bounds_of(range).value_or(TimeBounds{});
  if (bounds.lower == kBeforeAll || bounds.upper == kAfterAll) {
    throw Error(ErrorCode::bad_argument, "during must have a finite start and end");
  }
  return {bounds.lower, bounds.upper};
}

class ResampleArguments {
 public:
  const ResampleOptions& get(FunctionCallInfo fcinfo) {
    if (PG_ARGISNULL(kStep)) throw Error(ErrorCode::bad_argument, "step cannot be NULL");
    options_.step = duration_of(PG_GETARG_DATUM(kStep), "step");
    const std::optional<Datum> during = optional_arg(fcinfo, kDuring);
    during_.refresh(during, [&] {
      options_.during = during ? std::optional(period_of(*during)) : std::nullopt;
    });
    options_.fill = fill_.get(optional_arg(fcinfo, kFill), kFillLabels).value_or(Fill::hold);
    return options_;
  }

 private:
  ArgumentKey during_;
  EnumArgument<Fill> fill_;
  ResampleOptions options_;
};

// Calls add(pile, time, value) for a row that has both.
template <typename Add>
Datum add_reading(FunctionCallInfo fcinfo, Add add) {
  if (PG_ARGISNULL(kAt) || PG_ARGISNULL(kValue)) {
    fcinfo->isnull = PG_ARGISNULL(kState);
    return PG_GETARG_DATUM(kState);
  }
  const ResampleOptions& options = site_state<ResampleArguments>(fcinfo).get(fcinfo);
  PileState& state = PileState::made_for(fcinfo);
  state.change([&](ReadingPile& pile) {
    pile.agree_on(options);
    add(pile, PG_GETARG_INT64(kAt), PG_GETARG_DATUM(kValue));
  });
  PG_RETURN_POINTER(&state);
}

}  // namespace

TIMEWARP_FUNCTION(rle_resample_number_step) {
  return add_reading(fcinfo, [](ReadingPile& pile, Time time, Datum value) {
    pile.add_number(time, DatumGetFloat8(value));
  });
}

TIMEWARP_FUNCTION(rle_resample_channels_step) {
  return add_reading(fcinfo, [](ReadingPile& pile, Time time, Datum array) {
    if (const auto channels = channels_in(array)) pile.add_numbers(time, *channels);
  });
}

TIMEWARP_FUNCTION(rle_resample_label_step) {
  return add_reading(fcinfo, [](ReadingPile& pile, Time time, Datum label) {
    pile.add_label(time, text_of(label));
  });
}

TIMEWARP_FUNCTION(rle_resample_final) {
  PileState& state = *PileState::of(fcinfo);
  if (state.value().empty()) PG_RETURN_NULL();
  state.change([](ReadingPile& pile) { pile.sort(); });
  SeriesBuilder builder;
  state.value().resample(builder);
  return aggregate_result(fcinfo, builder);
}

}  // namespace timewarp::pg
