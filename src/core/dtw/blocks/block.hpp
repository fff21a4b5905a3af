// Where a block (one run of rows by one run of columns) lies among the diagonals.
//
// Let F[d] be the latest sum on diagonal d = j - i. A block of cell cost c updates F in three
// steps:
//
//   1. F[entry] takes the least of itself and its two neighbours, if the corner is in the band.
//   2. Two waves spread from there: F[d] = min(F[d], F[d - 1] + c) up to `high`, and
//      F[d] = min(F[d], F[d + 1] + c) down to `low`.
//   3. F[d] += c * depth(d).
//
// This is enough because sums never fall along a block's last row or column, so inside a block a
// diagonal step is never worse than another.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/dtw/table/band.hpp"

namespace timewarp {

struct Block {
  // The first cell is in row i and column j.
  [[gnu::always_inline]] Block(std::int64_t i, std::int64_t j, std::int64_t rows,
                               std::int64_t columns, Band band)
      : height(rows),
        width(columns),
        first_corner(j - i),
        last_corner(first_corner + width - height),
        low(std::max(first_corner - height + 1, band.low)),
        high(std::min(first_corner + width - 1, band.high)),
        entry(std::min(std::max(first_corner, low), high)),
        exit(std::min(std::max(last_corner, low), high)) {}

  [[nodiscard]] bool outside_band() const { return low > high; }
  [[nodiscard]] bool has_first_corner() const { return entry == first_corner; }
  // Whether any cell of the last row, or of the last column, is in the band.
  [[nodiscard]] bool has_bottom() const { return last_corner >= low; }
  [[nodiscard]] bool has_right() const { return last_corner <= high; }

  // The number of the block's cells on a diagonal.
  [[nodiscard]] std::int64_t depth(std::int64_t diagonal) const {
    const std::int64_t offset = diagonal - first_corner;
    return std::min(std::min(height, width), std::min(height + offset, width - offset));
  }

  std::int64_t height;
  std::int64_t width;
  // The diagonals of the first and the last cell.
  std::int64_t first_corner;
  std::int64_t last_corner;
  // The block's diagonals within the band, and those of them nearest to the two corners.
  std::int64_t low;
  std::int64_t high;
  std::int64_t entry;
  std::int64_t exit;
};

}  // namespace timewarp
