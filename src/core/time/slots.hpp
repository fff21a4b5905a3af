// Times, and the slots of equal length that the positions of a series stand for.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

namespace timewarp {

// Microseconds since 2000-01-01 UTC, as the server counts them. The two extremes are its
// infinities.
using Time = std::int64_t;
inline constexpr Time kBeforeAll = std::numeric_limits<Time>::min();
inline constexpr Time kAfterAll = std::numeric_limits<Time>::max();
inline constexpr std::int64_t kDay = std::int64_t{86'400} * 1'000'000;

// From `start` up to, but not including, `end`.
struct Period {
  Time start;
  Time end;

  bool operator==(const Period&) const = default;
};

// Slot 0 begins at `start`. Two times can be further apart than 64 bits hold, so results that would
// not fit stop at the extremes.
struct Slots {
  Time start;
  std::int64_t step;  // above 0

  [[nodiscard]] std::int64_t index_of(Time time) const {
    const __int128_t offset = __int128_t{time} - start;
    return saturated(offset >= 0 ? offset / step : (offset - step + 1) / step);
  }
  // How many slots it takes to reach `end`.
  [[nodiscard]] std::int64_t count_until(Time end) const {
    return end <= start ? 0 : saturated((__int128_t{end} - start + step - 1) / step);
  }
  [[nodiscard]] Time start_of(__int128_t index) const { return saturated(start + index * step); }
  [[nodiscard]] Period around(Time time) const {
    const __int128_t index = index_of(time);
    return {start_of(index), start_of(index + 1)};
  }

 private:
  static std::int64_t saturated(__int128_t value) {
    return static_cast<std::int64_t>(std::clamp<__int128_t>(value, kBeforeAll, kAfterAll));
  }
};

}  // namespace timewarp
