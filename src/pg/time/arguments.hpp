// Steps, starts and ranges of time as arguments. Bad ones raise errors.
#pragma once

#include <optional>

#include "core/time/slots.hpp"
#include "pg/glue/datums.hpp"

namespace timewarp::pg {

// The microseconds in a positive interval without months; a day is 24 hours. `name` is the
// argument's.
std::int64_t duration_of(Datum interval, std::string_view name);
Datum interval_datum(std::int64_t microseconds);

// From the arguments at `first` and after it: a start and a step.
Slots slots_arg(FunctionCallInfo fcinfo, int first);

// A tstzrange that is not empty. A missing bound is an infinite time.
struct TimeBounds {
  Time lower;
  Time upper;
  bool includes_upper;
};

std::optional<TimeBounds> bounds_of(Datum range);
Datum period_datum(Period period);

// Raises an error unless a timestamptz can hold `time`.
Datum time_datum(Time time);

}  // namespace timewarp::pg
