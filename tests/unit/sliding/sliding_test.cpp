#include "core/sliding/sliding.hpp"

#include "core/costs/symbols.hpp"
#include "core/dtw/distance.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

Values seeded_walk(int length, unsigned seed, int run_length = 1) {
  std::mt19937 engine(seed);
  Values values;
  for (double value = 0; std::ssize(values) < length;) {
    value += static_cast<double>(engine() % 2001) / 1000 - 1;
    values.insert(values.end(), 1 + engine() % run_length, value);
  }
  return values;
}

// Checks every 97th window against dtw, and returns the share that the table served.
double share_served_by_table(const Values& pattern, const Values& series) {
  const OwnedSeries stored = numbers(pattern);
  const Scoring scoring(stored.view(), {});
  SlidingWindows windows(scoring, stored.view(), numbers(series).view(), std::nullopt);
  DenseScratch scratch;
  std::int64_t start = 0;
  for (; const std::optional<double> distance = windows.next(); ++start) {
    if (start % 97 != 0) continue;
    const Values window(series.begin() + start, series.begin() + start + std::ssize(pattern));
    EXPECT_TRUE(close_to(
        *distance, dtw_distance(scoring, stored.view(), numbers(window).view(), {}, scratch)));
  }
  EXPECT_EQ(start, std::ssize(series) - std::ssize(pattern) + 1);
  return static_cast<double>(windows.served_by_table()) / static_cast<double>(start);
}

TEST(Sliding, GivesTheDistanceOfEveryWindowWithAndWithoutTheTable) {
  std::int64_t served = 0;
  for_all(300, [&] {
    const Problem problem = pick_problem(6, 12, 4);
    const std::int64_t width = pick(1, 15);
    const Scoring scoring = problem.scoring();
    for (const bool with_table : {false, true}) {
      SlidingWindows windows(scoring, problem.stored_a.view(), problem.stored_b.view(), width);
      if (with_table) windows.insist_on_table();
      for (auto start = problem.b.begin(); problem.b.end() - start >= width; ++start) {
        const Table table =
            reference_table(problem.a, Values(start, start + width), problem.cost());
        ASSERT_TRUE(close_to(windows.next().value(), problem.distance_of(table.back().back())));
      }
      EXPECT_EQ(windows.next(), std::nullopt);
      served += windows.served_by_table();
    }
  });
  EXPECT_GT(served, 1500);
}

TEST(Sliding, UsesTheTableOnlyWhereRunsMakeItSmall) {
  EXPECT_EQ(share_served_by_table(seeded_walk(500, 1), seeded_walk(1000, 2)), 0);
  EXPECT_GT(share_served_by_table(seeded_walk(1500, 3, 120), seeded_walk(2400, 4, 120)), 0.5);
}

TEST(Corridors, GiveTheSumOfEveryWindow) {
  for_all(300, [] {
    const Problem problem = pick_problem(20, 40, 2);
    const Scoring scoring = problem.scoring();
    Vector<double> pattern;
    Vector<double> series;
    const auto width = pick(1, std::ssize(problem.b));
    Vector<double> sums;
    Corridors(scoring.cell(), expand_symbols(scoring, problem.stored_a.view(), pattern), width)
        .find_sums(expand_symbols(scoring, problem.stored_b.view(), series), sums);
    ASSERT_EQ(std::ssize(sums), std::ssize(problem.b) - width + 1);
    for (auto start = problem.b.begin(); const double sum : sums) {
      const Table table = reference_table(problem.a, Values(start, start + width), problem.cost());
      ASSERT_TRUE(close_to(sum, table.back().back()));
      ++start;
    }
  });
}

TEST(Corridors, FindASmallSumBetweenHugeOnes) {
  const Values pattern = seeded_walk(40, 1);
  Values series = seeded_walk(80, 2);
  series.front() = series.back() = 1e12;
  Vector<double> sums;
  Corridors({}, pattern, 40).find_sums(series, sums);
  for (std::ptrdiff_t start = 0; start <= 40; ++start) {
    const Values window(series.begin() + start, series.begin() + start + 40);
    EXPECT_TRUE(close_to(sums[start], reference_table(pattern, window, CellCost()).back().back()));
  }
}

TEST(Corridors, AWindowTakesWorkNearlyInProportionToItsWidth) {
  const auto work_a_window = [](int width) {
    const Values pattern = seeded_walk(width, 1);
    const Values series = seeded_walk(width + width / 4, 2);
    Vector<double> sums;
    return work_of([&] { Corridors({}, pattern, width).find_sums(series, sums); }) / (width / 4.0);
  };
  EXPECT_LT(work_a_window(1600), 6 * work_a_window(400));
}

TEST(Sliding, GivesTheTableUpWhereEveryCellChanges) {
  Values falling;
  Values rising;
  for (int i = 0; i < 500; ++i) falling.push_back(2000 - i);
  for (int i = 0; i < 700; ++i) rising.push_back(i);
  EXPECT_LT(share_served_by_table(falling, rising), 0.05);
}

TEST(Sliding, TakesWindowsOfABillion) {
  const OwnedSeries pattern = parsed("[1*1000000000,2*5]");
  const Scoring scoring(pattern.view(), {Metric::squared});
  SlidingWindows windows(scoring, pattern.view(), parsed("[1*1000000001,2,4]").view(), 1000000000);
  for (const double expected : {5, 5, 0, 4}) EXPECT_EQ(windows.next(), expected);
  EXPECT_EQ(windows.next(), std::nullopt);
}

TEST(Sliding, SurvivesFaults) {
  const OwnedSeries pattern = parsed("[1,2,3]");
  const OwnedSeries series = parsed("[1,2*2,3,1]");
  const Scoring scoring(pattern.view(), {});
  for (const bool with_table : {false, true}) {
    survives_faults([&] {
      SlidingWindows windows(scoring, pattern.view(), series.view(), std::nullopt);
      if (with_table) windows.insist_on_table();
      double total = 0;
      while (const std::optional<double> distance = windows.next()) total += *distance;
      EXPECT_EQ(windows.served_by_table(), with_table ? 3 : 0);
      return total;
    });
  }
}

TEST(Corridors, SurviveFaults) {
  const Values pattern = seeded_walk(30, 1);
  const Values series = seeded_walk(50, 2);
  survives_faults([&] {
    Vector<double> sums;
    Corridors({}, pattern, 30).find_sums(series, sums);
    return sums[7];
  });
}

}  // namespace
}  // namespace timewarp::testing
