#include "core/rollup/touched_times.hpp"

namespace timewarp {

void TouchedTimes::add(Time time, std::int64_t span) {
  if (!ranges_.empty()) {
    TimeRange& last = ranges_.back();
    if (time >= last.first - reach_ && time <= last.last + reach_) {
      last = {std::min(last.first, time), std::max(last.last, time)};
      return;
    }
  }
  ranges_.push_back({time, time});
  if (ranges_.size() > merge_at_) {
    reach_ = span;
    merge_at_ = std::max(kFew, 2 * ranges().size());
  }
}

std::span<const TimeRange> TouchedTimes::ranges() {
  std::sort(ranges_.begin(), ranges_.end(), [](const TimeRange& a, const TimeRange& b) {
    tick();
    return a.first < b.first;
  });
  std::size_t kept = 0;
  for (const TimeRange& range : ranges_) {
    if (kept > 0 && range.first <= ranges_[kept - 1].last + reach_) {
      ranges_[kept - 1].last = std::max(ranges_[kept - 1].last, range.last);
    } else {
      ranges_[kept++] = range;
    }
  }
  ranges_.resize(kept);
  return ranges_;
}

}  // namespace timewarp
