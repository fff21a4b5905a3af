#include "pg/time/arguments.hpp"

#include "core/runtime/error.hpp"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/rangetypes.h"
#include "utils/timestamp.h"
}

namespace timewarp::pg {
namespace {

static_assert(kBeforeAll == DT_NOBEGIN && kAfterAll == DT_NOEND && kDay == USECS_PER_DAY);

// Server code.
TypeCacheEntry* range_type() { return lookup_type_cache(TSTZRANGEOID, TYPECACHE_RANGE_INFO); }

}  // namespace

std::int64_t duration_of(Datum interval, std::string_view name) {
  const Interval& given = *DatumGetIntervalP(interval);
  const __int128_t length = __int128_t{given.day} * kDay + given.time;
  if (given.month != 0) {
    throw Error(ErrorCode::bad_argument, std::string(name) + " cannot have months or years",
                "Their lengths vary. Give it in days.");
  }
  if (length <= 0) throw Error(ErrorCode::bad_argument, std::string(name) + " must be above 0");
  if (length > kAfterAll) throw Error(ErrorCode::bad_argument, std::string(name) + " is too long");
  return static_cast<std::int64_t>(length);
}

Datum interval_datum(std::int64_t microseconds) {
  auto* const interval = static_cast<Interval*>(server([] { return palloc0(sizeof(Interval)); }));
  interval->time = microseconds;
  return PointerGetDatum(interval);
}

Slots slots_arg(FunctionCallInfo fcinfo, int first) {
  const Time start = PG_GETARG_TIMESTAMPTZ(first);
  if (TIMESTAMP_NOT_FINITE(start)) throw Error(ErrorCode::bad_argument, "start must be finite");
  return {start, duration_of(PG_GETARG_DATUM(first + 1), "step")};
}

std::optional<TimeBounds> bounds_of(Datum range) {
  RangeBound lower{};
  RangeBound upper{};
  bool is_empty = false;
  server([&] {
    range_deserialize(range_type(), DatumGetRangeTypeP(range), &lower, &upper, &is_empty);
  });
  if (is_empty) return std::nullopt;
  return TimeBounds{lower.infinite ? kBeforeAll : DatumGetTimestampTz(lower.val),
                    upper.infinite ? kAfterAll : DatumGetTimestampTz(upper.val), upper.inclusive};
}

Datum period_datum(Period period) {
  RangeBound lower{time_datum(period.start), /*infinite=*/false, /*inclusive=*/true,
                   /*lower=*/true};
  RangeBound upper{time_datum(period.end), /*infinite=*/false, /*inclusive=*/false,
                   /*lower=*/false};
  return PointerGetDatum(server([&] {
#if PG_VERSION_NUM >= 160000
    return make_range(range_type(), &lower, &upper, false, nullptr);
#else
    return make_range(range_type(), &lower, &upper, false);
#endif
  }));
}

Datum time_datum(Time time) {
  if (!IS_VALID_TIMESTAMP(time)) {
    throw_sqlstate(ERRCODE_DATETIME_FIELD_OVERFLOW, "timestamp out of range");
  }
  return TimestampTzGetDatum(time);
}

}  // namespace timewarp::pg
