// The times at which a statement added or removed readings of one key.
//
// A few are kept apart, so that each costs only its own slot. Once there are many, times within a
// span of each other become one range, so memory follows the rows of the rollup and not the
// readings.
#pragma once

#include <span>

#include "core/runtime/memory.hpp"
#include "core/time/slots.hpp"

namespace timewarp {

// Both ends belong to it.
struct TimeRange {
  Time first;
  Time last;
};

inline constexpr TimeRange kAllTimes{kBeforeAll, kAfterAll};

class TouchedTimes {
 public:
  // `time` is within kRollupTimes.
  void add(Time time, std::int64_t span);
  // In order, and apart.
  std::span<const TimeRange> ranges();

 private:
  static constexpr std::size_t kFew = 16;

  Vector<TimeRange> ranges_;
  std::int64_t reach_ = 0;
  std::size_t merge_at_ = kFew;
};

}  // namespace timewarp
