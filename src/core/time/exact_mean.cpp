#include "core/time/exact_mean.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>

namespace timewarp {
namespace {

constexpr int kDigitBits = 64;
constexpr int kFractionBits = 52;
constexpr int kLeastExponent = -1074;

}  // namespace

void ExactMean::add(double value) {
  assert(std::isfinite(value));

  // Most slots hold one reading, so the first is added to the digits only when a second comes.
  if (count_ == 1) add_to_digits(least_);
  if (count_ >= 1) add_to_digits(value);
  least_ = empty() ? value : std::min(least_, value);
  greatest_ = empty() ? value : std::max(greatest_, value);
  ++count_;
}

void ExactMean::add_to_digits(double value) {
  if (value == 0) return;
  const auto bits = std::bit_cast<std::uint64_t>(std::abs(value));
  const int place = std::max(static_cast<int>(bits >> kFractionBits) - 1, 0);
  // Taking the place out of the exponent's field leaves the leading 1, if the number has one.
  const std::uint64_t mantissa = bits - (static_cast<std::uint64_t>(place) << kFractionBits);
  const __uint128_t shifted = __uint128_t{mantissa} << (place % kDigitBits);
  const int digit = place / kDigitBits;
  const __int128_t sign = value < 0 ? -1 : 1;
  digits_[digit] += sign * static_cast<std::uint64_t>(shifted);
  digits_[digit + 1] += sign * static_cast<std::uint64_t>(shifted >> kDigitBits);
  first_used_ = std::min(first_used_, digit);
  last_used_ = std::max(last_used_, digit + 1);
}

void ExactMean::clear() {
  for (int digit = first_used_; digit <= last_used_; ++digit) digits_[digit] = 0;
  first_used_ = kDigits;
  last_used_ = 0;
  count_ = 0;
}

double ExactMean::value() const {
  assert(!empty());

  if (least_ == greatest_) return least_;
  // Fills `magnitude` with the digits of sign * sum, and says whether that is at least 0.
  std::array<std::uint64_t, kDigits> magnitude{};
  const auto carry_through = [&](int sign) {
    __int128_t carry = 0;
    for (int digit = first_used_; digit <= last_used_ + 1; ++digit) {
      carry += sign * digits_[digit];
      magnitude[digit] = static_cast<std::uint64_t>(carry);
      carry >>= kDigitBits;
    }
    return carry == 0;
  };
  const bool is_negative = !carry_through(1);
  if (is_negative) carry_through(-1);

  int low = last_used_;
  while (low > 0 && magnitude[low + 1] == 0) --low;
  __uint128_t leading = __uint128_t{magnitude[low + 1]} << kDigitBits | magnitude[low];
  // The last of more than 64 bits can only break a tie, so it stands for all the bits below it.
  if (std::any_of(magnitude.begin(), magnitude.begin() + low,
                  [](auto rest) { return rest != 0; })) {
    leading |= 1;
  }
  const double mean = std::ldexp(static_cast<double>(leading) / static_cast<double>(count_),
                                 low * kDigitBits + kLeastExponent);
  return std::clamp(is_negative ? -mean : mean, least_, greatest_);
}

}  // namespace timewarp
