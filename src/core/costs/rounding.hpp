// Every allowance for rounding, derived from two facts:
//
//   - One operation on doubles is off by at most kOneRounding of its result. Costs are never
//     negative, so a sum of n of them is off by at most n times that, in any order.
//   - Methods in fixed point add exactly, after rounding each cost to a unit of their choice.
//
// A margin is a factor on a limit. It only lets more cells through, so a wider one costs time and
// a narrower one costs exactness. Sums of whole costs below kExactWholes need no margin.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace timewarp::rounding {

inline constexpr double kOneRounding = 0x1p-53;
inline constexpr double kExactWholes = 0x1p53;

// What the manual promises: two methods give one distance within this share of it.
inline constexpr double kMethodsDiffer = 1e-9;
inline constexpr double kBetweenMethods = 1 + kMethodsDiffer;
// So one method may be this far from the true sum.
inline constexpr double kMethodError = kMethodsDiffer / 2;

// A frontier rounds a cost up to no fewer binary digits than this. Reading a cell out of a piece
// then rounds its first sum, its slope, a product and an addition.
inline constexpr int kLeastCostDigits = 36;
inline constexpr double kFrontierError = 1e-10;
static_assert(1.0 / (std::int64_t{1} << kLeastCostDigits) + 4 * kOneRounding <= kFrontierError);
static_assert(kFrontierError <= kMethodError);
// Two frontiers may choose different units for the same cells.
inline constexpr double kBetweenFrontiers = 1 + 2 * kFrontierError;

// A share that is far above a few roundings, and far below a frontier's error. With this margin a
// limit in fixed point keeps every sum that rounds to a double within the limit.
inline constexpr double kNegligible = 0x1p-40;
static_assert(4 * kOneRounding < kNegligible && kNegligible < kFrontierError);

// Raises a limit that was found by undoing a root or a quotient, which may also have underflowed.
inline double above(double limit) {
  return limit * (1 + kNegligible) + std::numeric_limits<double>::min();
}

// The same cells added in two orders, along a path that is held in memory: at 8 bytes a cell, one
// of this length takes 256 GB.
inline constexpr double kLongestHeldPath = 0x1p35;
inline constexpr double kBetweenOrders = 1 + 1e-5;
static_assert(1 + 2 * kLongestHeldPath * kOneRounding <= kBetweenOrders);

// The same along any path, which has under 2^41 cells.
inline constexpr double kAlongAnyPath = 1.001;
static_assert(1 + 2 * 0x1p41 * kOneRounding <= kAlongAnyPath);

// Three decimal costs as doubles, and one addition: 0.1 + 0.7 is below 0.8 in binary.
inline constexpr double kOfDecimalSum = 1 + 8 * kOneRounding;

// Lowers a sum of parts of cell costs until it is below what any method gives for a path that pays
// them, in two series of `elements` in all. Both sums round once or twice for each element, the
// method has an error of its own, and squares may underflow. kAlongAnyPath undoes it.
inline double below_any_path(double sum, std::int64_t elements) {
  using Limits = std::numeric_limits<double>;
  const double share = 1 - 10 * kMethodsDiffer - static_cast<double>(elements) * 4 * kOneRounding;
  return std::max(std::min(sum, Limits::max()) * share - Limits::min(), 0.0);
}

// The index places numbers in float4 in under eight operations. Each is off by a rounding of the
// largest magnitude among them, and this share of that magnitude covers all.
inline constexpr double kFewFloatRoundings = 0x1p-20;

// Lowers a float4 sum of up to 8,192 parts of cell costs, each of which may have underflowed, until
// it is below what any method gives for a path that pays them.
inline double below_float_sum(double sum) {
  constexpr double kShare = 1 - 0x1p-9;
  static_assert(kShare * (1 + 8200 * 0x1p-24) * kAlongAnyPath < 1);
  return std::max(sum * kShare - 0x1p-110, 0.0);
}

// Raises a limit on the squared distance of two z-normalised windows of `length`, so that float4
// rules out no window within it. An element is at most 2 sqrt(length) deviations from the one that
// offsets are taken from, so it is off by under 16 sqrt(length) roundings. A path has under
// 2 length cells, and each adds a rounding of its cost and of the sum.
inline float widened_for_floats(double limit, double length) {
  constexpr double kOneFloatRounding = 0x1p-24;
  const double root = std::sqrt(limit) + 32 * length * kOneFloatRounding;
  return static_cast<float>(root * root * (1 + (4 * length + 16) * kOneFloatRounding));
}

}  // namespace timewarp::rounding
