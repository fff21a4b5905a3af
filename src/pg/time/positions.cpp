// From positions to times and back: rle_period, rle_during and rle_points.
#include "core/runtime/error.hpp"
#include "core/time/chart.hpp"
#include "pg/glue/rows.hpp"
#include "pg/time/arguments.hpp"

namespace timewarp::pg {
namespace {

class PointCursor final : public Cursor {
 public:
  PointCursor(const Series& series, Slots slots, std::optional<std::int64_t> max_points)
      : series_(series), slots_(slots) {
    for (int channel = 0; channel < series.channels(); ++channel) {
      waiting_.push_back(charts_.emplace_back(series, max_points, channel).next());
    }
  }

  // In order of time, and then of channel.
  bool next(Row& row) override {
    const auto earliest = std::min_element(
        waiting_.begin(), waiting_.end(),
        [](const auto& a, const auto& b) { return a && (!b || a->slot < b->slot); });
    const auto channel = static_cast<int>(earliest - waiting_.begin());
    const std::optional<ChartPoint> point = std::exchange(*earliest, charts_[channel].next());
    if (!point) return false;
    row.values[0] = time_datum(slots_.start_of(point->slot));
    row.values[1] = Int32GetDatum(channel + 1);
    if (series_.kind() != Kind::labels) {
      row.values[2] = Float8GetDatum(point->element);
      row.nulls[3] = true;
    } else {
      row.nulls[2] = true;
      row.values[3] = text_datum(series_.label_of(point->element));
    }
    return true;
  }

 private:
  Series series_;
  Slots slots_;
  Vector<Chart> charts_;
  Vector<std::optional<ChartPoint>> waiting_;  // the next point of each
};

}  // namespace

TIMEWARP_FUNCTION(rle_period) {
  const Slots slots = slots_arg(fcinfo, 0);
  const __int128_t first = __int128_t{PG_GETARG_INT64(2)} - 1;
  const std::int64_t end = PG_GETARG_INT64(3);
  if (end < first) {
    throw Error(ErrorCode::bad_argument, "end_pos " + std::to_string(end) +
                                             " is before start_pos " +
                                             std::to_string(PG_GETARG_INT64(2)));
  }
  return period_datum({slots.start_of(first), slots.start_of(end)});
}

TIMEWARP_FUNCTION(rle_during) {
  const Series series = series_arg(fcinfo, 0);
  const Slots slots = slots_arg(fcinfo, 1);
  SeriesBuilder part;
  if (const std::optional<TimeBounds> during = bounds_of(PG_GETARG_DATUM(3))) {
    // A long series can reach beyond every finite time.
    const auto in_series = [&](Time time, std::int64_t slot) {
      return time == kAfterAll ? series.length()
                               : std::clamp<std::int64_t>(slot, 0, series.length());
    };
    const Time end = during->upper + (during->includes_upper && during->upper != kAfterAll ? 1 : 0);
    const std::int64_t first = in_series(during->lower, slots.index_of(during->lower));
    part.add_series(series, first, in_series(end, slots.count_until(end)) - first);
  }
  return series_datum(part);
}

TIMEWARP_FUNCTION(rle_points) {
  return stream_rows(fcinfo, [&](NoSiteState& /*site*/) -> std::unique_ptr<Cursor> {
    if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2)) return nullptr;
    return std::make_unique<PointCursor>(series_arg(fcinfo, 0), slots_arg(fcinfo, 1),
                                         int32_arg(fcinfo, 3));
  });
}

}  // namespace timewarp::pg
