// A signed integer of three machine words, for tables whose costs span a little more than 128 bits.
// That is usual where two series hold nearly the same number, such as 0.1 and 0.1 as a float4.
//
// Like the built-in types it wraps around. Boost's fixed widths keep a sign and a length apart, and
// take several times as long.
#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <type_traits>

namespace timewarp {

class Int192 {
  using Word = std::uint64_t;
  using Pair = __uint128_t;

 public:
  Int192() = default;
  template <typename Machine>
  requires std::is_integral_v<Machine> || std::is_same_v<Machine, __int128_t>
  constexpr Int192(Machine value)
      : Int192(static_cast<Word>(value), static_cast<Pair>(static_cast<__int128_t>(value) >> 64)) {}

  explicit operator std::int64_t() const { return static_cast<std::int64_t>(low_); }
  // The value is upper() * 2^64 + lower().
  [[nodiscard]] constexpr __int128_t upper() const { return static_cast<__int128_t>(top()); }
  [[nodiscard]] Word lower() const { return low_; }

  [[gnu::always_inline]] friend Int192 operator+(const Int192& a, const Int192& b) {
    const Word low = a.low_ + b.low_;
    return {low, a.top() + b.top() + (low < a.low_ ? 1 : 0)};
  }
  [[gnu::always_inline]] friend Int192 operator-(const Int192& a, const Int192& b) {
    return {a.low_ - b.low_, a.top() - b.top() - (a.low_ < b.low_ ? 1 : 0)};
  }
  friend Int192 operator-(const Int192& a) { return 0 - a; }
  Int192& operator+=(const Int192& other) { return *this = *this + other; }
  Int192& operator-=(const Int192& other) { return *this = *this - other; }

  // Nearly every product is by a length.
  [[gnu::always_inline]] friend Int192 operator*(const Int192& a, std::int64_t b) {
    const Int192 product = a.times(static_cast<Word>(b));
    if (b >= 0) [[likely]]
      return product;
    return product - (a << 64);
  }
  [[gnu::always_inline]] friend Int192 operator*(const Int192& a, const Int192& b) {
    return a.times(b.low_) + (a.times(b.middle_) << 64) + (a.times(b.high_) << 128);
  }

  friend constexpr Int192 operator<<(const Int192& a, int bits) {
    assert(bits >= 0 && bits < 192);
    if (bits >= 64) return {0, a.bottom() << (bits - 64)};
    return {a.low_ << bits, a.top() << bits | Pair{a.low_} << bits >> 64};
  }

  // Rounds towards 0; `b` is positive.
  [[gnu::noinline]] friend Int192 operator/(const Int192& a, const Int192& b) {
    assert(b > 0);
    if (a < 0) return -(-a / b);
    if (b.top() == 0) {
      const Pair rest = a.top() % b.low_ << 64 | a.low_;
      return {static_cast<Word>(rest / b.low_), a.top() / b.low_};
    }
    Int192 result = 0;
    Int192 rest = a;
    for (int bit = a.digits() - b.digits(); bit >= 0; --bit) {
      if (rest < b << bit) continue;
      rest -= b << bit;
      result += Int192{1} << bit;
    }
    return result;
  }

  [[gnu::always_inline]] friend bool operator==(const Int192& a, const Int192& b) {
    return ((a.low_ ^ b.low_) | (a.middle_ ^ b.middle_) | (a.high_ ^ b.high_)) == 0;
  }
  [[gnu::always_inline]] friend bool operator<(const Int192& a, const Int192& b) {
    return a.upper() != b.upper() ? a.upper() < b.upper() : a.low_ < b.low_;
  }
  friend bool operator>(const Int192& a, const Int192& b) { return b < a; }
  [[gnu::always_inline]] friend bool operator<=(const Int192& a, const Int192& b) {
    return !(b < a);
  }
  [[gnu::always_inline]] friend bool operator>=(const Int192& a, const Int192& b) {
    return !(a < b);
  }

  // The leading 63 binary digits of a positive number, which round to a double as it would.
  // `dropped` receives the number of digits after them.
  std::int64_t leading_digits(int& dropped) const {
    dropped = std::max(digits() - 63, 0);
    const auto kept =
        static_cast<std::int64_t>(dropped >= 64 ? top() >> (dropped - 64) : bottom() >> dropped);
    return kept | ((Int192{kept} << dropped) == *this ? 0 : 1);
  }

  // Within a few roundings, for a number that is not negative.
  [[nodiscard]] double roughly() const {
    return (static_cast<double>(high_) * 0x1p64 + static_cast<double>(middle_)) * 0x1p64 +
           static_cast<double>(low_);
  }

 private:
  constexpr Int192(Word low, Pair top)
      : low_(low), middle_(static_cast<Word>(top)), high_(static_cast<Word>(top >> 64)) {}

  [[nodiscard]] constexpr Pair bottom() const { return Pair{middle_} << 64 | low_; }
  [[nodiscard]] constexpr Pair top() const { return Pair{high_} << 64 | middle_; }

  [[nodiscard]] Int192 times(Word factor) const {
    const Pair low = Pair{low_} * factor;
    return {static_cast<Word>(low), top() * factor + (low >> 64)};
  }

  // Of a number that is not negative.
  [[nodiscard]] int digits() const {
    const auto width = [](Word word) { return static_cast<int>(std::bit_width(word)); };
    if (high_ != 0) return 128 + width(high_);
    return middle_ != 0 ? 64 + width(middle_) : width(low_);
  }

  Word low_;
  Word middle_;
  Word high_;
};

}  // namespace timewarp
