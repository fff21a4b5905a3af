// How long each DTW method takes, estimated from the arguments alone.
#pragma once

#include <cstdint>
#include <optional>

#include "core/costs/scoring.hpp"
#include "core/costs/step_times.hpp"
#include "core/series/series.hpp"

namespace timewarp {

struct SeriesSize {
  SeriesSize(std::int64_t elements, std::int64_t run_count) : length(elements), runs(run_count) {}
  explicit SeriesSize(const Series& series) : SeriesSize(series.length(), series.run_count()) {}

  std::int64_t length;
  std::int64_t runs;
};

// What the time of a block in method `runs` depends on. The defaults are middling.
struct Texture {
  // Values that creep across their range give many pieces, and values that jump give few.
  double pieces = 4;
  bool whole_costs = true;
};

// Reads both series, unless the costs settle it. Neither is empty.
Texture texture_of(const Scoring& scoring, const Series& a, const Series& b);

// The time of a cell in method dense.
inline double cell_time_of(const CellCost& cost) {
  if (cost.has_channels()) return step_time::kFloatCell + step_time::kChannelCell * cost.channels;
  return cost.rule == CellCost::Rule::table ? step_time::kTableCell : step_time::kFloatCell;
}

// The same for a choice whose result may be stored, on paths of up to `cells`. Methods round
// differently, so where sums may round, a table counts as it did in 0.1.0, whose results indexes
// hold.
double cell_time_for_choice(const CellCost& cost, std::int64_t cells);

// In nanoseconds, without a cutoff.
struct MethodTimes {
  double dense;
  double borders;
  double runs;  // also the time for a Frontier over `a` to take the runs of `b`

  [[nodiscard]] double best() const;
};

MethodTimes estimate_times(SeriesSize a, SeriesSize b,
                           std::optional<std::int64_t> band = std::nullopt, Texture texture = {},
                           double cell_time = step_time::kFloatCell);

// The times to choose a method by. They take the texture into account where it could matter, and
// are infinite for a method that would pass the default memory limit where `runs` needs less.
MethodTimes times_for_choice(const Scoring& scoring, const Series& a, const Series& b,
                             std::optional<std::int64_t> band);

// Whether `auto` is sure to take method dense for numbers of these sizes under a metric.
bool dense_is_fastest(SeriesSize a, SeriesSize b, std::optional<std::int64_t> band);

bool path_is_faster_on_runs(const Scoring& scoring, const Series& a, const Series& b,
                            std::optional<std::int64_t> band);

}  // namespace timewarp
