// Which binary digits a double has, for those who keep sums exactly.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

namespace timewarp {

// Without SSE4, floor() is a call.
inline bool is_whole(double value) {
  return std::abs(value) >= 0x1p52 ||
         value == static_cast<double>(static_cast<std::int64_t>(value));
}

// Every double is a multiple of 2 to this power.
inline constexpr int kFinestUnit = -1074;

inline int bits_of(std::int64_t count) {
  return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(count)));
}

// A double's magnitude, as mantissa * 2^exponent. Infinity reads as 2^1024.
struct Binary {
  explicit Binary(double value) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const int biased = static_cast<int>(bits >> 52) & 0x7ff;
    mantissa = (bits & ((std::uint64_t{1} << 52) - 1)) | (biased != 0 ? std::uint64_t{1} << 52 : 0);
    exponent = std::max(biased, 1) - 1 + kFinestUnit;
  }

  // The value is below 2^top() and, unless it is 0, an odd multiple of 2^bottom().
  [[nodiscard]] int top() const { return exponent + static_cast<int>(std::bit_width(mantissa)); }
  [[nodiscard]] int bottom() const {
    return mantissa == 0 ? -kFinestUnit : exponent + std::countr_zero(mantissa);
  }

  std::uint64_t mantissa;
  int exponent;
};

// Some numbers are all below 2^top, and all multiples of 2^bottom.
struct Digits {
  int top = kFinestUnit;
  int bottom = -kFinestUnit;

  void include(const Digits& other) {
    top = std::max(top, other.top);
    bottom = std::min(bottom, other.bottom);
  }
  void include(double value) { include({Binary(value).top(), Binary(value).bottom()}); }
};

}  // namespace timewarp
