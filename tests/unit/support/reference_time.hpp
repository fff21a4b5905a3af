// Resampling by its definition, a slot at a time.
#pragma once

#include "core/time/resampler.hpp"
#include "support/testing.hpp"

namespace timewarp::testing {

// Values are small multiples of a quarter, so that a plain sum is exact.
using Log = std::multimap<Time, double>;

inline double pooled(Log::const_iterator first, Log::const_iterator end, Kind kind) {
  double sum = 0;
  std::pair<Time, double> last = *first;
  for (auto reading = first; reading != end; ++reading) {
    sum += reading->second;
    last = std::max<std::pair<Time, double>>(last, *reading);
  }
  return kind == Kind::labels ? last.second : sum / static_cast<double>(std::distance(first, end));
}

inline Values reference_resample(const Log& log, Period period, std::int64_t step, Fill fill,
                                 Kind kind = Kind::numbers) {
  const auto at = [&](Time time) {
    return pooled(log.lower_bound(time), log.upper_bound(time), kind);
  };
  Values slots;
  for (Time start = period.start; start < period.end; start += step) {
    const auto first = log.lower_bound(start);
    const auto end = log.lower_bound(std::min(start + step, period.end));
    const Time before = (first == log.begin() ? first : std::prev(first))->first;
    const Time after = end == log.end() ? before : end->first;
    if (first != end) {
      slots.push_back(pooled(first, end, kind));
    } else if (fill == Fill::linear && before != after) {
      slots.push_back(
          std::lerp(at(before), at(after),
                    static_cast<double>(start - before) / static_cast<double>(after - before)));
    } else {
      slots.push_back(fill == Fill::zero ? 0 : at(before));
    }
  }
  return slots;
}

}  // namespace timewarp::testing
