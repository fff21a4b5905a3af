#include "core/dtw/frontier/int192.hpp"

#include "core/dtw/frontier/fixed_point.hpp"
#include "support/testing.hpp"

namespace timewarp::testing {
namespace {

// Of up to `most_digits`, often with long stretches of ones or zeros, where carries go wrong.
Int192 pick_number(int most_digits) {
  Int192 number = 0;
  for (std::int64_t term = pick(1, 4); term > 0; --term) {
    const Int192 part = Int192{pick(0, 1 << 20)} << static_cast<int>(pick(0, most_digits - 23));
    number += pick_flag() ? part : -part;
  }
  return number + pick(-1, 1);
}

TEST(Int192, AgreesWithTheWideInteger) {
  for_all(3000, [] {
    const Int192 a = pick_number(188);
    const Int192 b = pick_number(pick_flag() ? 188 : 60);
    const WideInt x(a);
    const WideInt y(b);
    EXPECT_TRUE(WideInt(a + b) == x + y);
    EXPECT_TRUE(WideInt(a - b) == x - y);
    EXPECT_EQ(a < b, x < y);
    EXPECT_EQ(a == b, x == y);
    EXPECT_EQ(from_fixed(a, -70), from_fixed(x, -70));
    if (b > 0) {
      EXPECT_TRUE(WideInt(a / b) == x / y);
      EXPECT_TRUE(WideInt(quotient(a, b)) == x / y);
    }

    const Int192 small = pick_number(100);
    const Int192 other = pick_number(88);
    const std::int64_t length = pick(-kMaxLength, kMaxLength);
    EXPECT_TRUE(WideInt(small * other) == WideInt(small) * WideInt(other));
    EXPECT_TRUE(WideInt(small * length) == WideInt(small) * length);
    const int bits = static_cast<int>(pick(0, 140));
    EXPECT_TRUE(WideInt(Int192{std::abs(length)} << bits) == WideInt(std::abs(length)) << bits);
  });
}

}  // namespace
}  // namespace timewarp::testing
