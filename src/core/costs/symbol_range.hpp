// The numbers that a set of symbols stands for, over all channels: what their costs depend on.
#pragma once

#include <algorithm>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/costs/digits.hpp"

namespace timewarp {

struct SymbolRange {
  void include(const CellCost& cost, double symbol) {
    for (const double number :
         std::span(cost.has_channels() ? numbers_at(symbol) : &symbol, cost.channels)) {
      lowest = std::min(lowest, number);
      highest = std::max(highest, number);
      bottom = std::min(bottom, Binary(number).bottom());
    }
    tick(cost.channels);
  }

  double lowest = kInfinity;
  double highest = -kInfinity;
  int bottom = -kFinestUnit;  // all are multiples of 2 to this power
};

// No symbol of one range costs more against one of the other, under a metric that subtracts.
inline double largest_cost(const CellCost& cost, const SymbolRange& x, const SymbolRange& y) {
  const CellCost gap = cost.per_channel();
  const double widest = std::max(gap(x.lowest, y.highest), gap(x.highest, y.lowest));
  // Rounding never turns the order of two sums around.
  double sum = widest;
  for (int channel = 1; channel < cost.channels; ++channel) sum += widest;
  return sum;
}

}  // namespace timewarp
