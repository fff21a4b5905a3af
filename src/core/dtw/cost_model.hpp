// How long each DTW method takes, estimated from sizes alone. The constants are fitted to
// `scripts/bench runs fit`; they are fixed, so that a choice never depends on the CPU.
#pragma once

#include <cstdint>
#include <optional>

#include "core/series/series.hpp"

namespace timewarp {

struct SeriesSize {
  SeriesSize(std::int64_t elements, std::int64_t run_count) : length(elements), runs(run_count) {}
  explicit SeriesSize(const Series& series) : SeriesSize(series.length(), series.run_count()) {}

  std::int64_t length;
  std::int64_t runs;
};

// In nanoseconds, without a cutoff.
struct MethodTimes {
  double dense;
  double borders;
  double runs;  // also the time for a Frontier over `a` to take the runs of `b`

  [[nodiscard]] double best() const;
};

MethodTimes estimate_times(SeriesSize a, SeriesSize b,
                           std::optional<std::int64_t> band = std::nullopt);

bool path_is_faster_on_runs(SeriesSize a, SeriesSize b, std::optional<std::int64_t> band);

}  // namespace timewarp
