// A series reduced to a few buckets of equal length, for drawing.
#pragma once

#include <cstdint>

#include "core/runtime/memory.hpp"
#include "core/series/series.hpp"

namespace timewarp {

inline constexpr std::int64_t kMaxBuckets = 1'000'000;

struct Bucket {
  double lowest;
  double highest;
  // The mean for numbers. For labels, the element of the bucket's longest run.
  double typical;
};

// `width` buckets, or one an element if the series is shorter.
Vector<Bucket> summarize(const Series& series, std::int64_t width);

// Where `value` lies between `lowest` and `highest`, from 0 to 1; 0 if they differ by rounding
// alone.
double fraction_between(double lowest, double highest, double value);

// The height of each bucket, from 0 to `levels` - 1.
Vector<int> sparkline_levels(const Series& series, std::int64_t width, int levels);

}  // namespace timewarp
