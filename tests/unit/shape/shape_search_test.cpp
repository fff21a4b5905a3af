#include "core/shape/shape_search.hpp"

#include "core/dtw/distance.hpp"
#include "core/series/transforms.hpp"
#include "support/reference_search.hpp"

namespace timewarp::testing {
namespace {

using Shapes = std::vector<Match>;

Values plainly_normalized(Values values) {
  const auto count = static_cast<long double>(values.size());
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  const double largest = std::max(-*lowest, *highest);
  if (*highest - *lowest <= 64 * (std::nextafter(largest, kInfinity) - largest)) {
    return Values(values.size(), 0.0);
  }
  const long double origin = values[0];
  long double mean = 0;
  for (const double value : values) mean += (value - origin) / count;
  long double variance = 0;
  for (const double value : values) variance += std::pow(value - origin - mean, 2) / count;
  for (double& value : values) {
    value = static_cast<double>((value - origin - mean) / std::sqrt(variance));
  }
  return values;
}

Shapes all_windows(const Values& pattern, const Values& text, std::optional<std::int64_t> band) {
  Problem problem;
  problem.a = plainly_normalized(pattern);
  Shapes windows;
  for (std::int64_t start = 0, end = std::ssize(pattern); end <= std::ssize(text); ++start, ++end) {
    problem.b = plainly_normalized({text.begin() + start, text.begin() + end});
    windows.push_back({start, end - 1, std::sqrt(problem.reference_sum(band))});
  }
  return windows;
}

Shapes shapes_of(const Series& pattern, const Series& text, std::optional<std::int64_t> band,
                 MatchQuota quota) {
  const Vector<Match> found = ShapeSearcher(pattern, band).search(text, quota);
  return {found.begin(), found.end()};
}

// Rounding may break a tie either way, so this checks each pick rather than the list.
void expect_greedy(const Shapes& found, Shapes free, MatchQuota quota) {
  constexpr double kRounding = 1e-9;
  const auto best_free = [&] {
    double best = kInfinity;
    for (const Match& window : free) best = std::min(best, window.distance);
    return best;
  };
  for (const Match& match : found) {
    const auto own = std::find_if(free.begin(), free.end(),
                                  [&](const Match& window) { return window.start == match.start; });
    ASSERT_NE(own, free.end());
    EXPECT_NEAR(match.distance, own->distance, kRounding);
    EXPECT_NEAR(match.distance, best_free(), kRounding);
    EXPECT_LE(match.distance, quota.cutoff);
    std::erase_if(free, [&](const Match& window) {
      return window.start <= match.end && match.start <= window.end;
    });
  }
  ASSERT_LE(std::ssize(found), quota.count);
  if (std::ssize(found) < quota.count && !free.empty()) {
    EXPECT_GT(best_free(), quota.cutoff - kRounding);
  }
}

TEST(ShapeSearch, MatchesExhaustiveSearchOnEveryTarget) {
  for_all(120, [] {
    const Values pattern = pick_flag() ? pick_walk(pick(1, 40)) : pick_values(12, 3);
    Values text = pick_flag() ? pick_walk(pick(1, 200)) : pick_values(12, pick_flag() ? 3 : 40);
    const double offset = pick_flag() ? 0 : 1e9;
    const double scale = std::array{1.0, 1.0, 1e-15, 1e15, 1e-300, 1e290}[pick(0, 5)];
    for (double& value : text) value = (value + offset) * scale;
    const auto band = pick_band(8);
    const MatchQuota quota{pick_flag() ? pick(1, 3) : 1000,
                           pick_flag() ? pick_real(0, 5) : kInfinity};
    const OwnedSeries a = numbers(pattern);
    const OwnedSeries b = numbers(text);
    const Shapes found = shapes_of(a.view(), b.view(), band, quota);
    expect_greedy(found, all_windows(pattern, text, band), quota);
    on_each_target([&] { EXPECT_EQ(shapes_of(a.view(), b.view(), band, quota), found); });
  });
}

TEST(ShapeSearch, ACutoffAtAMatchLetsItThroughWithItsBits) {
  for_all(30, [] {
    const OwnedSeries pattern = numbers(pick_walk(pick(2, 70)));
    Values text = pick_walk(200);
    text[pick(0, 199)] += std::pow(10, pick(0, 12));
    const OwnedSeries stored = numbers(text);
    const auto band = pick_band(12);
    const Shapes found = shapes_of(pattern.view(), stored.view(), band, {pick(1, 3), kInfinity});
    on_each_target([&] {
      const MatchQuota quota{std::ssize(found), found.back().distance};
      EXPECT_EQ(shapes_of(pattern.view(), stored.view(), band, quota), found);
    });
  });
}

TEST(WindowPicks, AreThoseOfAGreedyChoice) {
  for_all(500, [] {
    const std::int64_t length = pick(1, 6);
    const MatchQuota quota{pick(1, 12), static_cast<double>(pick(0, 9))};
    WindowPicks picks(length, quota.count, quota.cutoff);
    Shapes windows;
    for (const double sum : pick_symbols(pick(1, 40), 9)) {
      const std::int64_t first = std::ssize(windows);
      const std::int64_t last = first + (pick(0, 5) == 0 ? pick(1, 15) : 0);
      picks.offer_equal(first, last, sum);
      for (std::int64_t at = first; at <= last; ++at) windows.push_back({at, at + length - 1, sum});
    }
    Shapes found;
    for (const WindowPicks::Pick& pick : picks.finish()) {
      found.push_back({pick.start, pick.start + length - 1, pick.sum});
    }
    EXPECT_EQ(found, pick_greedily(windows, quota));
  });
}

TEST(ShapeSearch, FlatRunsOfABillionTakeNoTime) {
  const OwnedSeries text = parsed("[7*1000000000,9,7*1000000000]");
  const auto search = [&](const char* pattern) {
    return shapes_of(parsed(pattern).view(), text.view(), 1, {2, kInfinity});
  };
  EXPECT_LT(work_of([&] {
              EXPECT_EQ(search("[0,0,1,0]"), (Shapes{{999'999'998, 1'000'000'001, 0}, {0, 3, 2}}));
              EXPECT_EQ(search("[5*4]"), (Shapes{{0, 3, 0}, {4, 7, 0}}));
            }),
            1e5);
}

TEST(ShapeSearch, RulesMostWindowsOutInMemoryThatFollowsThePattern) {
  for_all(1, [] {
    const OwnedSeries pattern = numbers(pick_walk(128));
    const OwnedSeries shorter = numbers(pick_walk(5000));
    const OwnedSeries longer = numbers(pick_walk(50'000));
    const auto search = [&](const OwnedSeries& text) {
      return [&] { shapes_of(pattern.view(), text.view(), 6, {1, kInfinity}); };
    };
    EXPECT_LT(work_of(search(longer)), 50'000 * 128 * 13 / 20);
    EXPECT_LT(peak_memory_of(search(longer)), 1.1 * peak_memory_of(search(shorter)));
  });
}

TEST(ShapeSearch, SurvivesFaults) {
  const OwnedSeries pattern = parsed("[1,3,2,5]");
  const OwnedSeries text = parsed("[1*20,2,6,4,9*3,0*30,2,1,4]");
  survives_faults([&] {
    return shapes_of(pattern.view(), text.view(), 1, {3, kInfinity}).back().distance;
  });
}

OwnedSeries normalized(const Values& values) {
  SeriesBuilder builder;
  znormalize(numbers(values).view(), builder);
  return OwnedSeries(builder);
}

TEST(ShapeSearch, HasTheBitsOfDtwOnNormalisedWindows) {
  for_all(300, [] {
    // Long runs make dtw leave method dense, and noise in the last place makes windows flat.
    const int longest = pick_flag() ? 2 : 300;
    const Values pattern = pick_values(8, longest);
    Values window = pick_values(12, longest);
    window.resize(pattern.size(), window.back());
    if (pick(0, 3) == 0) {
      for (double& value : window)
        value = 21.3 + 0x1p-48 * std::floor(std::fmod(std::abs(value) * 97, 70));
    }
    const auto band = pick_band(30);
    const OwnedSeries a = normalized(pattern);
    DenseScratch scratch;
    const double distance =
        dtw_distance({a.view(), {}}, a.view(), normalized(window).view(), {band}, scratch);
    on_each_target([&] {
      EXPECT_EQ(shapes_of(numbers(pattern).view(), numbers(window).view(), band, {1, distance}),
                (Shapes{{0, std::ssize(pattern) - 1, distance}}));
    });
  });
}

TEST(ShapeSearch, NormalisesEachChannelByItself) {
  for_all(150, [] {
    const std::vector<Values> palette = pick_palette(7, pick_flag());
    const Values pattern = pick_symbols(pick(1, 40), 7, 3);
    Values text = pick_symbols(pick(1, 200), 7, pick_flag() ? 1 : 60);
    text.insert(text.begin() + pick(0, std::ssize(text)), pattern.begin(), pattern.end());
    const auto normalized = [&](const Values& symbols) {
      SeriesBuilder builder;
      znormalize(vectors(palette, symbols).view(), builder);
      return OwnedSeries(builder);
    };
    const auto band = pick_band(4);
    const OwnedSeries query = normalized(pattern);
    Shapes windows;
    DenseScratch scratch;
    for (std::int64_t start = 0, end = std::ssize(pattern); end <= std::ssize(text);
         ++start, ++end) {
      const OwnedSeries window = normalized({text.begin() + start, text.begin() + end});
      windows.push_back(
          {start, end - 1,
           dtw_distance(Scoring(query.view(), {}), query.view(), window.view(), {band}, scratch)});
    }
    const MatchQuota quota = MatchQuota::of(static_cast<int>(pick(1, 4)), std::nullopt);
    EXPECT_EQ(
        shapes_of(vectors(palette, pattern).view(), vectors(palette, text).view(), band, quota),
        pick_greedily(windows, quota));
  });
}

}  // namespace
}  // namespace timewarp::testing
