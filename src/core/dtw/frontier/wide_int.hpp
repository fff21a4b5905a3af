// A signed integer that holds any sum of doubles along a warping path exactly, for the rare tables
// whose costs span more than 192 bits. It does not allocate.
//
// The operators are not inlined, so that code written for machine integers stays small with it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <type_traits>

#include <boost/multiprecision/cpp_int.hpp>

#include "core/dtw/frontier/int192.hpp"

namespace timewarp {

class WideInt {
 public:
  WideInt() = default;
  template <typename Machine>
  requires std::is_integral_v<Machine> || std::is_same_v<Machine, __int128_t>
  [[gnu::noinline]] WideInt(Machine value) : value_(value) {}

  [[gnu::noinline]] explicit WideInt(const Int192& value)
      : value_(Value(value.upper()) * (Value(1) << 64) + value.lower()) {}
  explicit operator std::int64_t() const { return static_cast<std::int64_t>(value_); }

  [[gnu::noinline]] WideInt& operator+=(const WideInt& other) {
    value_ += other.value_;
    return *this;
  }
  [[gnu::noinline]] WideInt& operator-=(const WideInt& other) {
    value_ -= other.value_;
    return *this;
  }
  [[gnu::noinline]] friend WideInt operator+(const WideInt& a, const WideInt& b) {
    return Value(a.value_ + b.value_);
  }
  [[gnu::noinline]] friend WideInt operator-(const WideInt& a, const WideInt& b) {
    return Value(a.value_ - b.value_);
  }
  [[gnu::noinline]] friend WideInt operator*(const WideInt& a, const WideInt& b) {
    return Value(a.value_ * b.value_);
  }
  [[gnu::noinline]] friend WideInt operator/(const WideInt& a, const WideInt& b) {
    return Value(a.value_ / b.value_);
  }
  // `a` is not negative.
  [[gnu::noinline]] friend WideInt operator<<(const WideInt& a, int bits) {
    return Value(a.value_ << bits);
  }
  friend WideInt operator-(const WideInt& a) { return 0 - a; }

  [[gnu::noinline]] friend int operator<=>(const WideInt& a, const WideInt& b) {
    return a.value_.compare(b.value_);
  }
  friend bool operator==(const WideInt& a, const WideInt& b) { return (a <=> b) == 0; }

  // The leading 63 binary digits of a positive number, which round to a double as it would.
  // `dropped` receives the number of digits after them.
  std::int64_t leading_digits(int& dropped) const {
    dropped = std::max(static_cast<int>(msb(value_)) - 62, 0);
    const bool inexact = static_cast<int>(lsb(value_)) < dropped;
    return static_cast<std::int64_t>(value_ >> dropped) | (inexact ? 1 : 0);
  }

 private:
  using Value = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<
      2240, 2240, boost::multiprecision::signed_magnitude, boost::multiprecision::unchecked, void>>;

  WideInt(const Value& value) : value_(value) {}

  Value value_;
};

}  // namespace timewarp
