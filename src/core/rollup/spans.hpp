// The periods that the rows of a rollup stand for, counted from midnight of Monday 2000-01-03.
#pragma once

#include <functional>

#include "core/time/slots.hpp"

namespace timewarp {

inline constexpr Time kOriginInUtc = 2 * kDay;
inline constexpr std::int64_t kLongestSpan = 366'000 * kDay;
// About 3000 BC to AD 100000. The span around such a time is well within the server's range.
inline constexpr Period kRollupTimes{-5'000 * (365 * kDay), 98'000 * (365 * kDay)};

// When the day begins that is so many days after the origin, on the clock of some time zone.
using Midnights = std::function<Time(std::int64_t day)>;

class Spans {
 public:
  // Spans of whole days follow the clock. Others all have the same length.
  Spans(std::int64_t length, Midnights midnights)
      : midnights_(std::move(midnights)), even_{midnights_(0), length} {}

  [[nodiscard]] std::int64_t length() const { return even_.step; }

  [[nodiscard]] Period around(Time time) const {
    if (length() % kDay != 0) return even_.around(time);
    const std::int64_t days = length() / kDay;
    std::int64_t day = even_.index_of(time) * days;
    Period span{midnights_(day), midnights_(day + days)};
    for (; time < span.start; day -= days) span = {midnights_(day - days), span.start};
    for (; time >= span.end; day += days) span = {span.end, midnights_(day + 2 * days)};
    return span;
  }

 private:
  Midnights midnights_;
  Slots even_;
};

}  // namespace timewarp
