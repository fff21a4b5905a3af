#include "core/dtw/frontier/cost_range.hpp"

#include <cassert>
#include <limits>

namespace timewarp {

Digits CostRange::digits(const SymbolRange& rows, const SymbolRange& columns) const {
  assert(rows.lowest <= rows.highest && columns.lowest <= columns.highest);

  if (!cost_.per_channel().subtracts()) return summary_of(cost_).digits;
  const double largest = largest_cost(cost_, rows, columns);
  if (largest == 0) return {};
  // Rounding a difference, a square or a sum only drops low digits.
  const int power = cost_.per_channel().rule == CellCost::Rule::squared ? 2 : 1;
  const int top = Binary(largest).top();
  return {top, std::clamp(power * std::min(rows.bottom, columns.bottom), kFinestUnit, top - 1)};
}

double CostRange::least_positive(std::span<const double> rows, double column) const {
  if (cost_.has_channels()) {
    double least = kInfinity;
    for (const double row : rows) {
      if (const double cost = cost_(row, column); cost > 0) least = std::min(least, cost);
      tick();
    }
    return least;
  }
  if (!cost_.subtracts()) return summary_of(cost_).least_positive;
  const auto [below, above] = std::equal_range(rows.begin(), rows.end(), column);
  double least = kInfinity;
  if (below != rows.begin()) least = cost_(below[-1], column);
  if (above != rows.end()) least = std::min(least, cost_(*above, column));
  // A square can underflow.
  return std::max(least, std::numeric_limits<double>::denorm_min());
}

}  // namespace timewarp
