// The cost of one cell of a DTW table, as a function of two symbols (see scoring.hpp).
#pragma once

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

#include "core/runtime/work.hpp"

#ifdef __FAST_MATH__
#error "Distances need infinities and exact rounding. Build without fast math."
#endif

namespace timewarp {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct CostSummary;

// The symbol of an element of several channels is the address of its numbers, which a double holds
// exactly. It is good only while the series' bytes last, and equal elements may have unequal ones.
inline double symbol_at(const double* numbers) {
  const auto address = reinterpret_cast<std::uintptr_t>(numbers);
  assert(address < std::uintptr_t{1} << std::numeric_limits<double>::digits);
  return static_cast<double>(static_cast<std::int64_t>(address));
}
inline const double* numbers_at(double symbol) {
  return reinterpret_cast<const double*>(static_cast<std::int64_t>(symbol));
}

struct CellCost {
  enum class Rule : std::uint8_t { squared, absolute, mismatch, table, summed };

  Rule rule = Rule::squared;
  // For a table: symbols below `named` have a row and a column of their own, and all others share
  // row and column `named`.
  const double* table = nullptr;
  double named = 0;
  double x_stride = 0;
  double y_stride = 0;
  const CostSummary* summary = nullptr;
  // For `summed`: the channels' costs, squared or absolute, are added in order.
  int channels = 1;
  Rule channel_rule = Rule::squared;

  [[nodiscard]] bool has_channels() const { return rule == Rule::summed; }
  // The cost of one channel.
  [[nodiscard]] CellCost per_channel() const {
    return has_channels() ? CellCost{channel_rule} : *this;
  }

  // Whether cost grows with the gap between two numbers.
  [[nodiscard]] bool subtracts() const { return rule == Rule::squared || rule == Rule::absolute; }

  double operator()(double x, double y) const {
    if (rule == Rule::squared) return (x - y) * (x - y);
    if (rule == Rule::absolute) return std::abs(x - y);
    if (x == y) return 0;
    if (rule == Rule::mismatch) return 1;
    if (rule == Rule::summed) return sum_channels(numbers_at(x), numbers_at(y));
    return table[static_cast<std::int64_t>(std::min(x, named) * x_stride +
                                           std::min(y, named) * y_stride)];
  }

  [[gnu::noinline]] double sum_channels(const double* x, const double* y) const {
    double sum = 0;
    for (int channel = 0; channel < channels; ++channel) {
      const double gap = x[channel] - y[channel];
      sum += channel_rule == Rule::squared ? gap * gap : std::abs(gap);
    }
    tick_later(channels);
    return sum;
  }

  // The same costs with the arguments swapped.
  [[nodiscard]] CellCost transposed() const {
    CellCost swapped = *this;
    std::swap(swapped.x_stride, swapped.y_stride);
    return swapped;
  }
};

}  // namespace timewarp
