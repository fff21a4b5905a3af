// Sums as whole multiples of a power of two, the unit.
//
// Slopes of linear pieces are differences of costs, and pending additions cancel. In floating point
// that would lose small sums beside large costs, and make the bits depend on what was skipped.
#pragma once

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <type_traits>

#include "core/costs/rounding.hpp"
#include "core/dtw/frontier/cost_range.hpp"
#include "core/dtw/frontier/wide_int.hpp"

namespace timewarp {

using Int128 = __int128_t;

// Sums stay below 2 to this power, which leaves room for a sign and a few additions.
template <typename Int>
inline constexpr int kSumBits = std::is_same_v<Int, WideInt> ? 2200 : 8 * sizeof(Int) - 4;

// What a step on such numbers passes to tick().
template <typename Int>
inline constexpr int kStepWork = std::is_same_v<Int, WideInt> ? 64 : 4;

// Above every sum.
template <typename Int>
inline const Int kDead = Int{1} << kSumBits<Int>;

// Rounds up, so that only 0 gives 0. The result must fit.
template <typename Int>
inline Int to_fixed(double value, int unit) {
  const Binary binary(value);
  const int shift = binary.exponent - unit;
  if (shift >= 0 && binary.mantissa != 0) return static_cast<Int>(binary.mantissa) << shift;
  const int dropped = std::clamp(-shift, 0, 62);
  return static_cast<Int>((binary.mantissa + (std::uint64_t{1} << dropped) - 1) >> dropped);
}

// Rounds to nearest.
template <typename Int>
double from_fixed(const Int& value, int unit) {
  if constexpr (std::is_class_v<Int>) {
    if (value <= 0) return 0;
    int dropped = 0;
    const std::int64_t digits = value.leading_digits(dropped);
    return from_fixed(digits, unit + dropped);
  } else {
    return unit == 0 ? static_cast<double>(value) : std::ldexp(static_cast<double>(value), unit);
  }
}

// Rounds towards 0; `divisor` is positive. Integer division is slow on many CPUs, and a double
// gives a small quotient to within 1.
template <typename Int, typename Divisor>
inline Int quotient(const Int& dividend, const Divisor& divisor) {
  assert(divisor > 0);

  if constexpr (!std::is_same_v<Int, WideInt>) {
    const auto approximate = [](auto value) {
      if constexpr (sizeof value <= sizeof(std::int64_t)) {
        return static_cast<double>(value);
      } else if constexpr (std::is_same_v<decltype(value), Int192>) {
        return value.roughly();
      } else {
        const auto low = static_cast<std::int64_t>(value & ((Int128{1} << 62) - 1));
        return static_cast<double>(static_cast<std::int64_t>(value >> 62)) * 0x1p62 +
               static_cast<double>(low);
      }
    };
    const Int size = dividend < 0 ? -dividend : dividend;
    const double estimate = approximate(size) / approximate(divisor);
    if (estimate < 0x1p48) [[likely]] {
      auto whole = static_cast<std::int64_t>(estimate);
      const Int rest = size - static_cast<Int>(divisor) * whole;
      whole += (rest >= divisor ? 1 : 0) - (rest < 0 ? 1 : 0);
      return dividend < 0 ? -whole : whole;
    }
  }
  return dividend / divisor;
}

// The unit of a table's sums, and the limit above which they are dead.
template <typename Int>
struct FixedScale {
  FixedScale(int unit_power, double sum_limit) : unit(unit_power) {
    sum_limit *= 1 + rounding::kNegligible;
    const bool fits = sum_limit == 0 || Binary(sum_limit).top() - unit < kSumBits<Int>;
    limit = fits ? to_fixed<Int>(sum_limit, unit) : kDead<Int> - 1;
  }

  [[nodiscard]] Int cost(double value) const { return to_fixed<Int>(value, unit); }
  [[nodiscard]] Int live(const Int& sum) const { return sum <= limit ? sum : kDead<Int>; }

  int unit;
  Int limit;
};

// `length` further cells, each `slope` above the one before.
template <typename Int>
struct Ramp {
  std::int64_t length;
  Int slope;
};

}  // namespace timewarp
