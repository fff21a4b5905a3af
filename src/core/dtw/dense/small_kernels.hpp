// The vector loops of whole_sweep.hpp and table_path.hpp, and the kernel for short series.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>

#include "core/dtw/dense/sweep.hpp"

namespace timewarp {

inline constexpr int kMostWholeSymbols = 256;
inline constexpr std::uint16_t kDeadWhole = 0xFFFF;
inline constexpr int kMostWholeLanes = 32;

struct WholeStrip {
  const Sweep& sweep;  // its limit is below kDeadWhole, and its band is the whole table
  std::span<const double> columns;
  std::int64_t symbols;  // all are whole numbers below this
  std::uint16_t* space;

  static std::int64_t space_for(std::int64_t width, std::int64_t symbols) {
    return (symbols + 2) * (width + 2 * std::int64_t{kMostWholeLanes}) + kMostWholeLanes;
  }
};

void cross_whole_strip(const WholeStrip& strip, Column& column);

inline constexpr std::int64_t kMostShortColumns = 96;

// The last cell of a table with one channel, no band and at most so many columns, or any value
// above the limit if it is dead. Each lane has a stretch of the columns, and runs a few rows
// behind the lane before, so far fewer steps are idle than in a strip. Same bits as the sweep.
double short_table_sum(const Sweep& sweep, std::span<const double> columns);

// A table of squared gaps that is kept whole, by anti-diagonals. Rows and columns count from 1.
struct KeptTable {
  static constexpr std::int64_t kSlack = 8;  // what a vector may read or write past the end

  std::int64_t rows;
  std::int64_t columns;
  int channels;
  Band band;                    // clipped to the table
  const double* row_planes;     // a channel after the other
  const double* column_planes;  // the same, each reversed
  double* cells;

  // Of the anti-diagonal i + j = sum. It has an infinite cell before and after these rows.
  [[nodiscard]] std::int64_t first_row(std::int64_t sum) const {
    return std::max({std::int64_t{1}, sum - columns, (sum - band.high + 1) >> 1});
  }
  [[nodiscard]] std::int64_t last_row(std::int64_t sum) const {
    return std::min({rows, sum - 1, (sum - band.low) >> 1});
  }
  [[nodiscard]] std::int64_t stride() const {
    return (std::min({rows, columns, band.width() / 2 + 1}) + 2 * kSlack) / kSlack * kSlack;
  }
  [[nodiscard]] std::int64_t size() const { return (rows + columns + 2) * stride(); }
  // Where row 0 of an anti-diagonal would be in `cells`.
  [[nodiscard]] std::int64_t origin(std::int64_t sum) const {
    return (sum + 1) * stride() - first_row(sum);
  }
};

void fill_kept_table(const KeptTable& table);

}  // namespace timewarp
