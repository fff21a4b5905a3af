#include "core/dtw/distance.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

std::vector<PathStep> steps_of(const Scoring& scoring, const Series& a, const Series& b,
                               std::optional<std::int64_t> band = std::nullopt) {
  std::vector<PathStep> steps;
  const std::unique_ptr<Alignment> path = dtw_path(scoring, a, b, band);
  while (const std::optional<PathStep> step = path->next()) steps.push_back(*step);
  return steps;
}

void expect_optimal_path(const Problem& problem, std::optional<std::int64_t> band,
                         double expected) {
  const std::int64_t m = std::ssize(problem.a);
  const std::int64_t n = std::ssize(problem.b);
  const std::int64_t reach = band.value_or(m + n);
  const CostFunction cost = problem.cost();
  PathStep last{-1, -1, 0};
  double sum = 0;
  for (const PathStep& step :
       steps_of(problem.scoring(), problem.stored_a.view(), problem.stored_b.view(), band)) {
    const std::int64_t down = step.i - last.i;
    const std::int64_t right = step.j - last.j;
    ASSERT_TRUE(std::min(down, right) >= 0 && std::max(down, right) == 1);
    ASSERT_TRUE(step.i >= 0 && step.j >= 0 && step.i < m && step.j < n);
    ASSERT_TRUE(step.j - step.i >= std::min<std::int64_t>(0, n - m) - reach &&
                step.j - step.i <= std::max<std::int64_t>(0, n - m) + reach);
    ASSERT_EQ(step.cost, cost(problem.a[step.i], problem.b[step.j]));
    sum += step.cost;
    last = step;
  }
  EXPECT_TRUE(last.i == m - 1 && last.j == n - 1);
  EXPECT_TRUE(close_to(sum, expected));
}

TEST(Path, IsAWarpingPathOfTheLeastCost) {
  for_all(200, [] {
    const Problem problem = pick_problem(120, 120, 2);
    const auto band = pick_band(40);
    const double expected = problem.reference_sum(band);
    on_each_target([&] { expect_optimal_path(problem, band, expected); });
  });
}

TEST(Path, HandlesThinTables) {
  for_all(30, [] {
    const Problem problem = pick_flag() ? pick_problem(4000, 2) : pick_problem(2, 4000);
    expect_optimal_path(problem, std::nullopt, problem.reference_sum());
  });
}

TEST(Path, OfASeriesAgainstItselfIsTheDiagonal) {
  for_all(60, [] {
    const Problem problem = pick_problem(40, 1, pick_flag() ? 5 : 100);
    const Series series = problem.stored_a.view();
    const std::vector<PathStep> steps = steps_of(problem.scoring(), series, series, pick_band(20));
    ASSERT_EQ(std::ssize(steps), series.length());
    for (const PathStep& step : steps) ASSERT_EQ(step.i, step.j);
  });
}

OwnedSeries path_wave(int length, double period) {
  Values values;
  for (int i = 0; i < length; ++i) values.push_back(std::sin(i / period));
  return numbers(values);
}

TEST(Path, MemoryIsLinear) {
  const OwnedSeries a = path_wave(3000, 7);
  const OwnedSeries b = path_wave(3000, 9);
  const Scoring scoring(a.view(), {});
  EXPECT_LT(peak_memory_of([&] { steps_of(scoring, a.view(), b.view()); }), 32 * (3000 + 3000));
}

TEST(Path, SurvivesFaults) {
  const OwnedSeries a = path_wave(90, 7);
  const OwnedSeries b = path_wave(70, 9);
  survives_faults([&] {
    double sum = 0;
    for (const PathStep& step : steps_of({a.view(), {}}, a.view(), b.view())) sum += step.cost;
    return sum;
  });
}

}  // namespace
}  // namespace timewarp::testing
