#include "core/dtw/frontier/cost_range.hpp"

#include <limits>

namespace timewarp {

CostRange::CostRange(const CellCost& cost) : cost_(cost) {
  const auto list = [&](double value) {
    listed_.include(value);
    if (value > 0) least_listed_ = std::min(least_listed_, value);
    tick();
  };
  if (cost.rule == CellCost::Rule::mismatch) list(1);
  if (cost.rule != CellCost::Rule::table) return;
  const auto side = static_cast<std::int64_t>(cost.named) + 1;
  std::for_each(cost.table, cost.table + side * side, list);
}

Digits CostRange::digits(const SymbolRange& rows, const SymbolRange& columns) const {
  if (!is_difference()) return listed_;
  const double largest =
      std::max(cost_(rows.lowest_, columns.highest_), cost_(rows.highest_, columns.lowest_));
  if (largest == 0) return {};
  // Rounding a difference or a square only drops low digits.
  const int power = cost_.rule == CellCost::Rule::squared ? 2 : 1;
  const int top = Binary(largest).top();
  return {top, std::clamp(power * std::min(rows.bottom_, columns.bottom_), kFinestUnit, top - 1)};
}

double CostRange::least_positive(std::span<const double> rows, double column) const {
  if (!is_difference()) return least_listed_;
  const auto [below, above] = std::equal_range(rows.begin(), rows.end(), column);
  double least = kInfinity;
  if (below != rows.begin()) least = cost_(below[-1], column);
  if (above != rows.end()) least = std::min(least, cost_(*above, column));
  // A square can underflow.
  return std::max(least, std::numeric_limits<double>::denorm_min());
}

}  // namespace timewarp
