// The mean of finite numbers, with the same bits in whatever order they come.
//
// The sum is exact: it is kept in fixed point, wide enough for every double. It is rounded once and
// then divided, so it cannot overflow, and numbers that are all equal give that number.
#pragma once

#include <array>
#include <cstdint>

namespace timewarp {

class ExactMean {
 public:
  void add(double value);
  void clear();
  [[nodiscard]] bool empty() const { return count_ == 0; }
  [[nodiscard]] double value() const;

 private:
  // Digit d counts units of 2^(64 d - 1074). The upper half of each holds carries until the end.
  static constexpr int kDigits = 35;
  using Digits = std::array<__int128_t, kDigits>;

  void add_to_digits(double value);

  std::int64_t count_ = 0;
  double least_ = 0;
  double greatest_ = 0;
  Digits digits_{};
  int first_used_ = kDigits;
  int last_used_ = 0;
};

}  // namespace timewarp
