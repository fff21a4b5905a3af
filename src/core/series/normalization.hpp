// Z-normalisation, for rle_znorm and for shape search. Indexes hold its results, so the order of
// its operations must never change.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "core/series/series.hpp"

namespace timewarp {

// Numbers that differ by no more than this many units in the last place differ by rounding alone,
// as the means of equal readings do.
inline constexpr double kFlatUnits = 64;

inline bool is_flat(double lowest, double highest) {
  using Limits = std::numeric_limits<double>;
  const double largest = std::max({-lowest, highest, Limits::min()});
  return highest - lowest <= std::ldexp(kFlatUnits * Limits::epsilon(), std::ilogb(largest));
}

class Normalization {
 public:
  // for_each_run(visit) calls `visit` with each maximal run of `length` numbers, at least one.
  template <typename ForEachRun>
  Normalization(std::int64_t length, ForEachRun for_each_run) {
    double lowest = HUGE_VAL;
    double highest = -HUGE_VAL;
    for_each_run([&](const Run& run) {
      lowest = std::min(lowest, run.value);
      highest = std::max(highest, run.value);
    });
    flat_ = is_flat(lowest, highest);
    if (flat_) return;

    const auto mean_of = [&](auto term) {
      double sum = 0;
      for_each_run(
          [&](const Run& run) { sum += term(run.value) * static_cast<double>(run.length); });
      return sum / static_cast<double>(length);
    };
    // Scaling by a power of two is exact, and keeps squares from overflowing or vanishing.
    scale_ = std::ldexp(1.0, -std::clamp(std::ilogb(std::max(-lowest, highest)), -1000, 1000));
    // At a large offset the mean is not representable, so its rounding error is kept apart.
    mean_ = mean_of([&](double value) { return value * scale_; });
    rest_ = mean_of([&](double value) { return value * scale_ - mean_; });
    deviation_ = std::sqrt(mean_of([&](double value) { return centred(value) * centred(value); }));
  }

  [[nodiscard]] bool flat() const { return flat_; }
  double operator()(double value) const { return flat_ ? 0 : centred(value) / deviation_; }

 private:
  [[nodiscard]] double centred(double value) const { return value * scale_ - mean_ - rest_; }

  bool flat_;
  double scale_ = 1;
  double mean_ = 0;
  double rest_ = 0;
  double deviation_ = 1;
};

}  // namespace timewarp
