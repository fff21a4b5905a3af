// What the algorithms need to know about a matrix of costs. It is read once, where it is laid out.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/costs/digits.hpp"
#include "core/runtime/work.hpp"

namespace timewarp {

// Of the costs of unequal symbols.
struct CostSummary {
  double least = kInfinity;
  double least_positive = kInfinity;
  double greatest = 0;
  bool whole = true;
  Digits digits;

  void include(double cost) {
    least = std::min(least, cost);
    if (cost > 0) least_positive = std::min(least_positive, cost);
    greatest = std::max(greatest, cost);
    whole = whole && is_whole(cost);
    digits.include(cost);
  }
};

// `matrix` is the table of a CellCost. Its last row and column stand for many symbols, so the entry
// that they share is for unequal ones.
inline CostSummary summarize_matrix(std::span<const double> matrix, std::int64_t side) {
  assert(std::ssize(matrix) == side * side);
  CostSummary summary;
  // Most entries repeat the fallback.
  double previous = matrix.back();
  summary.include(previous);
  for (std::int64_t x = 0; x < side; ++x) {
    for (std::int64_t y = 0; y < side; ++y) {
      const double cost = matrix[x * side + y];
      if (x != y && cost != previous) summary.include(previous = cost);
    }
    tick(side);
  }
  return summary;
}

// For mismatch or a table.
inline CostSummary summary_of(const CellCost& cost) {
  assert(!cost.per_channel().subtracts());
  if (cost.rule == CellCost::Rule::mismatch) {
    return {.least = 1, .least_positive = 1, .greatest = 1, .whole = true, .digits = {1, 0}};
  }
  assert(cost.summary != nullptr);
  return *cost.summary;
}

}  // namespace timewarp
