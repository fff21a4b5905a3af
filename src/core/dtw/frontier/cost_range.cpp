#include "core/dtw/frontier/cost_range.hpp"

#include <cassert>
#include <limits>

namespace timewarp {

Digits CostRange::digits(const SymbolRange& rows, const SymbolRange& columns) const {
  assert(rows.lowest_ <= rows.highest_ && columns.lowest_ <= columns.highest_);

  if (!cost_.subtracts()) return summary_of(cost_).digits;
  const double largest =
      std::max(cost_(rows.lowest_, columns.highest_), cost_(rows.highest_, columns.lowest_));
  if (largest == 0) return {};
  // Rounding a difference or a square only drops low digits.
  const int power = cost_.rule == CellCost::Rule::squared ? 2 : 1;
  const int top = Binary(largest).top();
  return {top, std::clamp(power * std::min(rows.bottom_, columns.bottom_), kFinestUnit, top - 1)};
}

double CostRange::least_positive(std::span<const double> rows, double column) const {
  if (!cost_.subtracts()) return summary_of(cost_).least_positive;
  const auto [below, above] = std::equal_range(rows.begin(), rows.end(), column);
  double least = kInfinity;
  if (below != rows.begin()) least = cost_(below[-1], column);
  if (above != rows.end()) least = std::min(least, cost_(*above, column));
  // A square can underflow.
  return std::max(least, std::numeric_limits<double>::denorm_min());
}

}  // namespace timewarp
