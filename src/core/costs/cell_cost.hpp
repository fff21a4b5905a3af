// The cost of one cell of a DTW table, as a function of two symbols (see scoring.hpp).
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

#ifdef __FAST_MATH__
#error "Distances need infinities and exact rounding. Build without fast math."
#endif

namespace timewarp {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct CostSummary;

struct CellCost {
  enum class Rule : std::uint8_t { squared, absolute, mismatch, table };

  Rule rule = Rule::squared;
  // For a table: symbols below `named` have a row and a column of their own, and all others share
  // row and column `named`.
  const double* table = nullptr;
  double named = 0;
  double x_stride = 0;
  double y_stride = 0;
  const CostSummary* summary = nullptr;

  // Whether cost grows with the gap between two numbers.
  [[nodiscard]] bool subtracts() const { return rule == Rule::squared || rule == Rule::absolute; }

  double operator()(double x, double y) const {
    if (rule == Rule::squared) return (x - y) * (x - y);
    if (rule == Rule::absolute) return std::abs(x - y);
    if (x == y) return 0;
    if (rule == Rule::mismatch) return 1;
    return table[static_cast<std::int64_t>(std::min(x, named) * x_stride +
                                           std::min(y, named) * y_stride)];
  }

  // The same costs with the arguments swapped.
  [[nodiscard]] CellCost transposed() const {
    CellCost swapped = *this;
    std::swap(swapped.x_stride, swapped.y_stride);
    return swapped;
  }
};

}  // namespace timewarp
