// A rollup with one row for each key: a window that moves with its newest reading.
#include "core/rollup/key_update.hpp"

namespace timewarp {
namespace {

// The slots that changes at `touched` can have altered, and perhaps some more.
Period stale_slots(const Slots& slots, Period window, TimeRange touched, KeyReadings& readings) {
  const auto slot_in_window = [&](Time time) {
    return slots.around(std::clamp(time, window.start, window.end - 1));
  };
  const Period own{slot_in_window(touched.first).start, slot_in_window(touched.last).end};
  // The key's first reading also fills the slots before it.
  const bool may_be_first = own.start > window.start && !readings.last_before(own.start);
  const std::optional<Time> next =
      own.end < window.end ? readings.first_from(own.end) : std::nullopt;
  return {may_be_first ? window.start : own.start, next ? slots.around(*next).start : window.end};
}

}  // namespace

void update_latest_row(const RollupShape& shape, std::span<const TimeRange> touched,
                       KeyReadings& readings, KeyRows& rows) {
  const std::optional<Time> old_start = rows.newest();
  const std::optional<Time> newest = readings.last_before(kAfterAll);
  if (!newest) {
    if (old_start) rows.remove(kAllTimes);
    return;
  }
  const Slots slots{kOriginInUtc, shape.step};
  const Time end = slots.around(*newest).end;
  const Period window{end - shape.spans.length(), end};

  const std::optional<OwnedSeries> stored = old_start ? rows.fetch(*old_start) : std::nullopt;
  const Series old = stored ? stored->view() : Series();
  const Slots old_slots{old_start.value_or(window.start), shape.step};
  const bool can_keep = slots.around(old_slots.start).start == old_slots.start;
  const Period kept{std::max(window.start, old_slots.start),
                    std::min(window.end, old_slots.start_of(can_keep ? old.length() : 0))};

  Vector<Period> stale{{window.start, std::min(kept.start, window.end)}};
  if (kept.start < kept.end) {
    for (const TimeRange range : touched) {
      stale.push_back(stale_slots(slots, window, range, readings));
    }
  }
  stale.push_back({kept.start < kept.end ? kept.end : window.start, window.end});
  std::sort(stale.begin(), stale.end(), [](Period a, Period b) { return a.start < b.start; });

  SeriesBuilder series;
  Time done = window.start;
  for (auto rest = stale.begin(); rest != stale.end();) {
    Period part = *rest++;
    for (; rest != stale.end() && rest->start <= part.end; ++rest) {
      part.end = std::max(part.end, rest->end);
    }
    if (done < part.start) {
      series.add_series(old, old_slots.index_of(done), (part.start - done) / shape.step);
    }
    if (part.start < part.end) add_resampled(shape, part, readings, series);
    done = part.end;
  }

  const OwnedSeries result(series);
  if (!old_start) {
    rows.insert(window.start, result.view());
  } else if (*old_start != window.start || !same_series(old, result.view())) {
    rows.replace(*old_start, window.start, result.view());
  }
}

}  // namespace timewarp
