// The diagonals that a warping path may use. Cell (i, j) lies on diagonal j - i.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>

#include "core/runtime/error.hpp"
#include "core/series/format.hpp"

namespace timewarp {

inline void require_band(std::optional<std::int64_t> radius) {
  if (!radius || *radius >= 0) return;
  throw Error(ErrorCode::bad_argument, "band must be at least 0, not " + std::to_string(*radius),
              "Leave out band, or pass NULL, for no limit.");
}

struct Band {
  // Beyond any table, and safe to add positions to.
  static constexpr std::int64_t kOpen = 4 * kMaxLength;

  std::int64_t low = -kOpen;
  std::int64_t high = kOpen;

  // The `band` argument for a table of m rows and n columns, clipped to the table.
  static Band around(std::int64_t m, std::int64_t n, std::optional<std::int64_t> radius) {
    require_band(radius);
    const std::int64_t reach = std::min(radius.value_or(kOpen), kOpen);
    return {std::max(std::min<std::int64_t>(0, n - m) - reach, 1 - m),
            std::min(std::max<std::int64_t>(0, n - m) + reach, n - 1)};
  }

  [[nodiscard]] bool contains(std::int64_t diagonal) const {
    return low <= diagonal && diagonal <= high;
  }
  [[nodiscard]] bool is_open() const { return low == -kOpen && high == kOpen; }
  [[nodiscard]] std::int64_t width() const { return high - low + 1; }
  // With rows and columns swapped.
  [[nodiscard]] Band transposed() const { return {-high, -low}; }
  // As seen from a corner on `diagonal`.
  [[nodiscard]] Band relative_to(std::int64_t diagonal) const {
    return {low - diagonal, high - diagonal};
  }
};

}  // namespace timewarp
