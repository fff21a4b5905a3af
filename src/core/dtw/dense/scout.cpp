#include "core/dtw/dense/scout.hpp"

#include <algorithm>
#include <cmath>

namespace timewarp {
namespace {

constexpr std::int64_t kNarrowestScoutedTable = 3000;
constexpr std::int64_t kScoutStrip = 48;  // whole strips on every vector target
constexpr std::int64_t kFirstRadius = 32;
constexpr std::int64_t kRadiusGrowth = 8;
constexpr std::int64_t kWidthOverRadius = 64;

// Among equals, the nearest to `expected`.
std::int64_t row_of_least(const Column& column, std::int64_t expected) {
  std::int64_t best = column.first;
  for (std::int64_t row = column.first + 1; row <= column.last; ++row) {
    if (column.cells[row] < column.cells[best] ||
        (column.cells[row] == column.cells[best] &&
         std::abs(row - expected) < std::abs(best - expected))) {
      best = row;
    }
  }
  return best;
}

enum class Guide : std::uint8_t { least_cell, straight_line };

double scout(Sweep sweep, std::span<const double> columns, std::int64_t radius, Guide guide,
             Column& column) {
  const Band whole = sweep.band;
  const std::int64_t rows = std::ssize(sweep.rows);
  const std::int64_t count = std::ssize(columns);
  const std::int64_t rows_a_strip = rows * kScoutStrip / count;
  column.reset(rows);
  for (std::int64_t row = 0; column.index < count && !column.dead();) {
    const std::int64_t width = std::min(kScoutStrip, count - column.index);
    const std::int64_t diagonal = column.index - row;
    const std::int64_t drift = kScoutStrip - rows_a_strip;
    Band band{diagonal + std::min<std::int64_t>(drift, 0) - radius,
              diagonal + std::max<std::int64_t>(drift, 0) + radius};
    // The path must be able to stay in the last row, and to get there in the last strip.
    band.high = std::max(band.high, column.index + width - rows);
    if (column.index + width == count) band.low = std::min(band.low, count - rows);
    sweep.band = {std::max(band.low, whole.low), std::min(band.high, whole.high)};
    advance(sweep, column, columns.subspan(column.index, width));
    row = guide == Guide::least_cell
              ? row_of_least(column, row + rows_a_strip)
              : static_cast<std::int64_t>(__int128_t{rows} * column.index / count);
  }
  return column.cells.back();
}

// How far a sum of `limit` goes down the first column, up to `most`.
std::int64_t reach_of(const Sweep& sweep, double first_column, std::int64_t most) {
  std::int64_t row = 0;
  for (double sum = 0; row < std::min(most, std::ssize(sweep.rows)) && sum <= sweep.limit; ++row) {
    sum += sweep.cost(sweep.rows[row], first_column);
    tick();
  }
  return row;
}

}  // namespace

double scouted_limit(const Sweep& sweep, std::span<const double> columns, Column& column) {
  const std::int64_t width =
      std::min({sweep.band.width(), std::ssize(sweep.rows), std::ssize(columns)});
  if (width < kNarrowestScoutedTable) return sweep.limit;
  Sweep limited = sweep;
  const auto is_worth = [&](std::int64_t radius) {
    return reach_of(limited, columns[0], 4 * radius) == 4 * radius;
  };
  std::int64_t radius = kFirstRadius;
  // A scout adds the same cells in the same order, so its sum needs no margin.
  limited.limit =
      std::min(limited.limit, scout(limited, columns, radius, Guide::least_cell, column));
  while (true) {
    const std::int64_t wider = std::min(radius * kRadiusGrowth, width / kWidthOverRadius);
    if (wider < 2 * radius || !is_worth(wider)) break;
    radius = wider;
    limited.limit =
        std::min(limited.limit, scout(limited, columns, radius, Guide::least_cell, column));
  }
  // On a signal that repeats, the least cell may slip by whole periods, and pay for them at the
  // end.
  if (radius > kFirstRadius && is_worth(radius))
    limited.limit =
        std::min(limited.limit, scout(limited, columns, radius, Guide::straight_line, column));
  return limited.limit;
}

}  // namespace timewarp
