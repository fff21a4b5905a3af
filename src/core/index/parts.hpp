// A series cut into parts: its first element, its last, and near-equal stretches between them.
// The ends stand alone because every warping path matches them with the other series' ends.
#pragma once

#include <cassert>
#include <cstdint>

namespace timewarp {

struct Parts {
  std::int64_t length;
  std::int64_t count;  // `length`, or from 3 up to that

  // Of part `index`, which may be `count`.
  [[nodiscard]] std::int64_t start(std::int64_t index) const {
    assert(count == length || (count >= 3 && count < length));

    if (index == 0 || count == length) return index;
    return index == count ? length : 1 + (index - 1) * (length - 2) / (count - 2);
  }
};

}  // namespace timewarp
