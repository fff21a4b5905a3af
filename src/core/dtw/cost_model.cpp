#include "core/dtw/cost_model.hpp"

#include <algorithm>

#include "core/dtw/band.hpp"

namespace timewarp {

double MethodTimes::best() const { return std::min({dense, borders, runs}); }

MethodTimes estimate_times(SeriesSize a, SeriesSize b, std::optional<std::int64_t> band) {
  if (a.length == 0 || b.length == 0) return {0, 0, 0};
  const auto m = static_cast<double>(a.length);
  const auto n = static_cast<double>(b.length);
  const auto width = static_cast<double>(Band::around(a.length, b.length, band).width());
  const double share = std::min(1.0, width / std::max(m, n));
  const double blocks = share * static_cast<double>(a.runs) * static_cast<double>(b.runs);
  const double borders =
      share * (m * static_cast<double>(b.runs) + n * static_cast<double>(a.runs));
  return {0.17 * share * m * n + 2 * (m + n), 1.5 * borders + 15 * blocks + m + n,
          80 * blocks + 50 * static_cast<double>(a.runs + b.runs) + 500};
}

bool path_is_faster_on_runs(SeriesSize a, SeriesSize b, std::optional<std::int64_t> band) {
  const MethodTimes times = estimate_times(a, b, band);
  return times.runs + 2000 * static_cast<double>(b.runs) <
         times.dense + 50 * static_cast<double>(a.length + b.length);
}

}  // namespace timewarp
