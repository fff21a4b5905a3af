#include "core/dtw/frontier/lazy_rays.hpp"
#include "support/testing.hpp"

namespace timewarp::testing {
namespace {

using Numbers = std::vector<std::int64_t>;
using Rays = LazyRays<std::int64_t>;

// The array of the paper's Definition 3, with its five operations. Ranges are inclusive. The
// stretch starts one step before element 0, at height 0, and ends one step after the last.
class RangeArray {
 public:
  explicit RangeArray(std::int64_t size) { rays_.grow<kLowEnd>(all_, size + 1, 0); }

  std::int64_t look_up(std::int64_t k) {
    const auto [before, after] = rays_.split(all_, k + 1);
    const std::int64_t value = Rays::rise(before);
    all_ = rays_.join(before, after);
    return value;
  }

  void add_constant(std::int64_t i, std::int64_t j, std::int64_t constant) {
    change(i, j, kLowEnd, constant, [](Rays::Stretch&) {});
  }
  void add_gradient(std::int64_t i, std::int64_t j, std::int64_t gradient) {
    change(i, j, kLowEnd, i * gradient, [&](Rays::Stretch& range) { Rays::tilt(range, gradient); });
  }
  template <End From>
  void wave(std::int64_t i, std::int64_t j, std::int64_t slope) {
    change(i, j, From, 0, [&](Rays::Stretch& range) { rays_.wave<From>(range, slope); });
  }

  Numbers values() && {
    Numbers values;
    std::int64_t value = 0;
    rays_.drain<kLowEnd>(all_, [&](std::int64_t length, std::int64_t slope) {
      for (; length > 0; --length) values.push_back(value += slope);
    });
    values.pop_back();
    return values;
  }

 private:
  // The element at the `anchored` end of the range rises by `lift`.
  template <typename Change>
  void change(std::int64_t i, std::int64_t j, End anchored, std::int64_t lift, Change apply) {
    auto [before, rest] = rays_.split(all_, i + 1);
    auto [range, after] = rays_.split(rest, j - i);
    const std::int64_t old_rise = Rays::rise(range);
    apply(range);
    const std::int64_t gain = Rays::rise(range) - old_rise;
    if (anchored == kHighEnd) lift -= gain;
    const auto [head, step_in] = rays_.split(before, i);
    const auto [step_out, tail] = rays_.split(after, 1);
    Rays::tilt(step_in, lift);
    Rays::tilt(step_out, -lift - gain);
    all_ = rays_.join(rays_.join(rays_.join(head, step_in), range), rays_.join(step_out, tail));
  }

  Rays rays_;
  Rays::Stretch all_ = nullptr;
};

TEST(LazyRays, AgreesWithAPlainArrayUnderRandomOperations) {
  for_all(120, [] {
    // One seed stands for thousands of choices, which RapidCheck would be slow to make.
    std::mt19937_64 random(pick(0, 1000000));
    const auto draw = [&](std::int64_t lowest, std::int64_t highest) {
      return lowest + static_cast<std::int64_t>(random() % (highest - lowest + 1));
    };
    const std::int64_t size = pick(1, 400);
    const std::int64_t most = pick_flag() ? 4 : 300;
    const std::int64_t wave_share = pick(1, 8);
    Numbers plain(size);
    RangeArray array(size);
    for (int operation = 0; operation < 300; ++operation) {
      const std::int64_t i = draw(0, 3) == 0 ? 0 : draw(0, size - 1);
      const std::int64_t j = draw(0, 3) == 0 ? size - 1 : draw(i, size - 1);
      const std::int64_t amount = draw(-most, most);
      const std::int64_t slope = draw(-most / 4, 8 * most);
      switch (draw(1, 10) <= wave_share ? draw(0, 1) : draw(2, 5)) {
        case 0:
          array.wave<kLowEnd>(i, j, slope);
          for (auto k = i + 1; k <= j; ++k) plain[k] = std::min(plain[k], plain[k - 1] + slope);
          break;
        case 1:
          array.wave<kHighEnd>(i, j, slope);
          for (auto k = j - 1; k >= i; --k) plain[k] = std::min(plain[k], plain[k + 1] + slope);
          break;
        case 2:
          array.add_constant(i, j, amount * 5);
          for (auto k = i; k <= j; ++k) plain[k] += amount * 5;
          break;
        case 3:
          ASSERT_EQ(array.look_up(j), plain[j]);
          break;
        default:
          array.add_gradient(i, j, amount);
          for (auto k = i; k <= j; ++k) plain[k] += k * amount;
      }
    }
    EXPECT_EQ(std::move(array).values(), plain);
  });
}

// Teeth that each rise steeply and fall back: every wave lowers every tooth.
TEST(LazyRays, ShortRaysCostNothingUntilTheyAreRead) {
  constexpr std::int64_t kTeeth = 2000;
  Rays rays;
  Rays::Stretch saw = nullptr;
  for (int tooth = 0; tooth < kTeeth; ++tooth) {
    rays.grow<kLowEnd>(saw, 100, -5000);
    rays.grow<kLowEnd>(saw, 100, 5000);
  }
  const double work = work_of([&] {
    for (std::int64_t slope = 4999; slope >= 1000; --slope) rays.wave<kLowEnd>(saw, slope);
  });
  EXPECT_LT(work, kTeeth);
  EXPECT_EQ(Rays::rise(rays.split(saw, 200 * 777 + 150).first), 150 * 1000);
}

}  // namespace
}  // namespace timewarp::testing
