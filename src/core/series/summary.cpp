#include "core/series/summary.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "core/runtime/error.hpp"
#include "core/series/normalization.hpp"

namespace timewarp {

Vector<Bucket> summarize(const Series& series, std::int64_t width) {
  assert(series.kind() != Kind::channels);

  if (width < 1) {
    throw Error(ErrorCode::bad_argument, "width must be at least 1, not " + std::to_string(width));
  }
  width = std::min(width, series.length());
  if (width > kMaxBuckets) {
    throw Error(ErrorCode::past_limit, "width cannot be more than " + std::to_string(kMaxBuckets));
  }
  Vector<Bucket> buckets;
  buckets.reserve(width);
  SeriesReader reader(series);
  Run run{0, 0};
  for (std::int64_t index = 0; index < width; ++index) {
    const std::int64_t size =
        (index + 1) * series.length() / width - index * series.length() / width;
    Bucket bucket{HUGE_VAL, -HUGE_VAL, 0};
    std::int64_t longest = 0;
    for (std::int64_t left = size; left > 0;) {
      if (run.length == 0) run = reader.next_run().value();
      const std::int64_t taken = std::min(left, run.length);
      bucket.lowest = std::min(bucket.lowest, run.value);
      bucket.highest = std::max(bucket.highest, run.value);
      if (series.kind() == Kind::numbers) {
        bucket.typical += run.value * (static_cast<double>(taken) / static_cast<double>(size));
      } else if (taken > longest) {
        longest = taken;
        bucket.typical = run.value;
      }
      run.length -= taken;
      left -= taken;
    }
    bucket.typical = std::clamp(bucket.typical, bucket.lowest, bucket.highest);
    buckets.push_back(bucket);
    tick();
  }
  return buckets;
}

double fraction_between(double lowest, double highest, double value) {
  if (is_flat(lowest, highest)) return 0;
  const double scale = std::isinf(highest - lowest) ? 0.5 : 1;
  return (value * scale - lowest * scale) / (highest * scale - lowest * scale);
}

Vector<int> sparkline_levels(const Series& series, std::int64_t width, int levels) {
  require_one_channel(series.type(), "rle_sparkline");
  const Vector<Bucket> buckets = summarize(series, width);
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;
  for (const Bucket& bucket : buckets) {
    lowest = std::min(lowest, bucket.typical);
    highest = std::max(highest, bucket.typical);
  }
  Vector<int> heights;
  heights.reserve(buckets.size());
  for (const Bucket& bucket : buckets) {
    const double fraction = fraction_between(lowest, highest, bucket.typical);
    heights.push_back(static_cast<int>(std::lround(fraction * (levels - 1))));
  }
  return heights;
}

}  // namespace timewarp
