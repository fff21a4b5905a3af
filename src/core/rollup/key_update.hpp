// Brings the rows of one key of a rollup up to date, after its readings changed at known times.
//
// A change alters its own slot, and the empty slots between the readings on either side of it. Only
// those are computed, from the readings as they are now, and the rest of a series is copied. So the
// work does not depend on how many readings a span holds, and doing it twice does no harm.
#pragma once

#include <functional>

#include "core/rollup/spans.hpp"
#include "core/rollup/touched_times.hpp"
#include "core/time/resampler.hpp"

namespace timewarp {

struct RollupShape {
  Spans spans;
  std::int64_t step;
  std::optional<double> quantum;
};

// The readings of one key. Their times are within kRollupTimes.
class KeyReadings {
 public:
  virtual std::optional<Time> last_before(Time time) = 0;
  virtual std::optional<Time> first_from(Time time) = 0;
  // In order of time. `visit` may use this object too.
  virtual void read(TimeRange times, const std::function<void(const Reading&)>& visit) = 0;

 protected:
  ~KeyReadings() = default;
};

// The rollup's rows of one key, known by their starts.
class KeyRows {
 public:
  // As it was before the update began.
  [[nodiscard]] virtual std::optional<Time> newest() const = 0;
  virtual std::optional<OwnedSeries> fetch(Time start) = 0;
  virtual void insert(Time start, const Series& series) = 0;
  virtual void replace(Time old_start, Time start, const Series& series) = 0;
  virtual void remove(TimeRange starts) = 0;

 protected:
  ~KeyRows() = default;
};

// `touched` is in order. Each row is written at most once, and only if it changes.
// The first keeps a row for each span that has readings, and the second one row that ends with the
// newest reading.
void update_span_rows(const RollupShape& shape, std::span<const TimeRange> touched,
                      KeyReadings& readings, KeyRows& rows);
void update_latest_row(const RollupShape& shape, std::span<const TimeRange> touched,
                       KeyReadings& readings, KeyRows& rows);

// For those two: adds the slots of `piece` to `out`, quantized if the rollup is.
void add_piece(const RollupShape& shape, const SeriesBuilder& piece, SeriesBuilder& out);
// Computes the slots of `period` and adds them, up to the key's newest reading.
void add_resampled(const RollupShape& shape, Period period, KeyReadings& readings,
                   SeriesBuilder& out);

}  // namespace timewarp
