// How long each DTW method takes, estimated from the arguments alone.
#pragma once

#include <cstdint>
#include <optional>

#include "core/costs/scoring.hpp"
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

// In nanoseconds, without a cutoff.
struct MethodTimes {
  double dense;
  double borders;
  double runs;  // also the time for a Frontier over `a` to take the runs of `b`

  [[nodiscard]] double best() const;
};

MethodTimes estimate_times(SeriesSize a, SeriesSize b,
                           std::optional<std::int64_t> band = std::nullopt, Texture texture = {});

// The times to choose a method by. They take the texture into account where it could matter, and
// are infinite for a method that would pass the default memory limit where `runs` needs less.
MethodTimes times_for_choice(const Scoring& scoring, const Series& a, const Series& b,
                             std::optional<std::int64_t> band);

bool path_is_faster_on_runs(const Scoring& scoring, const Series& a, const Series& b,
                            std::optional<std::int64_t> band);

}  // namespace timewarp
