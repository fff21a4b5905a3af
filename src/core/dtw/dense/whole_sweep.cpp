#include "core/dtw/dense/whole_sweep.hpp"

#include <algorithm>

#include "core/costs/cost_summary.hpp"
#include "core/dtw/dense/small_kernels.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kNarrowestWholeStrip = 128;
constexpr std::int64_t kWidestWholeStrip = 2048;
// Laying out a symbol's costs takes about as long as this many rows.
constexpr std::int64_t kRowsASymbol = 6;

// One more than the greatest symbol, or too many if one is not a small whole number.
std::int64_t count_symbols(std::span<const double> symbols) {
  double greatest = 0;
  for (const double symbol : symbols) {
    if (symbol < 0 || symbol >= kMostWholeSymbols || !is_whole(symbol))
      return kMostWholeSymbols + 1;
    greatest = std::max(greatest, symbol);
    tick();
  }
  return static_cast<std::int64_t>(greatest) + 1;
}

// No cell is above the cost of going diagonally and then straight.
double greatest_cell(const Sweep& sweep, std::int64_t columns) {
  return summary_of(sweep.cost).greatest *
         static_cast<double>(std::max(std::ssize(sweep.rows), columns));
}

// 0 if the lanes cannot serve, or would not pay.
std::int64_t symbols_for_lanes(const Sweep& sweep, std::span<const double> columns) {
  const std::int64_t rows = std::ssize(sweep.rows);
  if (sweep.cost.per_channel().subtracts() || !summary_of(sweep.cost).whole ||
      std::ssize(columns) < kNarrowestWholeStrip || sweep.band.low > 1 - rows ||
      sweep.band.high < std::ssize(columns) - 1 ||
      std::min(sweep.limit, greatest_cell(sweep, std::ssize(columns))) >= kDeadWhole) {
    return 0;
  }
  const std::int64_t symbols = std::max(count_symbols(sweep.rows), count_symbols(columns));
  const bool fits = symbols <= kMostWholeSymbols &&
                    WholeStrip::space_for(kWidestWholeStrip, symbols) <= memory_available() / 8;
  return fits && symbols * kRowsASymbol <= rows ? symbols : 0;
}

}  // namespace

void advance_from_start(const Sweep& sweep, Column& column, std::span<const double> columns,
                        Vector<std::uint16_t>& space) {
  column.reset(std::ssize(sweep.rows));
  const std::int64_t symbols = symbols_for_lanes(sweep, columns);
  if (symbols == 0) {
    advance(sweep, column, columns);
    return;
  }
  Sweep limited = sweep;
  limited.limit = std::min<double>(sweep.limit, kDeadWhole - 1);
  const bool prunes = sweep.limit < greatest_cell(sweep, std::ssize(columns));
  while (column.index < std::ssize(columns) && !column.dead()) {
    // A strip takes as many more rows than are live as it is wide.
    const std::int64_t live = prunes ? column.last - column.first + 1 : kWidestWholeStrip;
    const std::int64_t left = std::ssize(columns) - column.index;
    const std::int64_t widest = std::clamp(live, kNarrowestWholeStrip, kWidestWholeStrip);
    const std::int64_t strips = (left - 1) / widest + 1;
    const std::span<const double> strip = columns.subspan(column.index, (left - 1) / strips + 1);
    if (live < std::max(symbols * kRowsASymbol, kNarrowestWholeStrip)) {
      advance(limited, column, strip);
      continue;
    }
    space.resize(
        std::max<std::size_t>(space.size(), WholeStrip::space_for(std::ssize(strip), symbols)));
    cross_whole_strip({limited, strip, symbols, space.data()}, column);
  }
  column.index = std::ssize(columns);
}

}  // namespace timewarp
