#include "core/dtw/frontier/runs_path.hpp"
#include "core/dtw/distance.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

std::vector<PathStep> steps_on_runs(const Scoring& scoring, const Series& a, const Series& b,
                                    std::optional<std::int64_t> band = std::nullopt) {
  std::vector<PathStep> steps;
  RunsPath path(scoring, a, b, Band::around(a.length(), b.length(), band));
  while (const std::optional<PathStep> step = path.next()) steps.push_back(*step);
  return steps;
}

TEST(RunsPath, IsAWarpingPathOfTheLeastCost) {
  for_all(300, [] {
    const Problem problem = pick_problem(14, 14, pick_flag() ? 2 : 14);
    const auto radius = pick_band(12);
    const Band band = Band::around(std::ssize(problem.a), std::ssize(problem.b), radius);
    const CostFunction cost = problem.cost();
    PathStep last{-1, -1, 0};
    double sum = 0;
    for (const PathStep& step : steps_on_runs(problem.scoring(), problem.stored_a.view(),
                                              problem.stored_b.view(), radius)) {
      const auto [least, most] = std::minmax({step.i - last.i, step.j - last.j});
      ASSERT_TRUE(least >= 0 && most == 1 && band.contains(step.j - step.i));
      ASSERT_EQ(step.cost, cost(problem.a.at(step.i), problem.b.at(step.j)));
      sum += step.cost;
      last = step;
    }
    EXPECT_TRUE(last.i == std::ssize(problem.a) - 1 && last.j == std::ssize(problem.b) - 1);
    EXPECT_TRUE(close_to(sum, problem.reference_sum(radius)));
  });
}

TEST(RunsPath, OfASeriesAgainstItselfIsTheDiagonal) {
  for_all(100, [] {
    const Problem problem = pick_problem(14, 1, 20);
    const Series series = problem.stored_a.view();
    const auto steps = steps_on_runs(problem.scoring(), series, series, pick_band(20));
    ASSERT_EQ(std::ssize(steps), series.length());
    for (const PathStep& step : steps) ASSERT_EQ(step.i, step.j);
  });
}

TEST(RunsPath, SkippingIsReadingAndDropping) {
  for_all(60, [] {
    const Problem problem = pick_problem(8, 8, pick_flag() ? 2 : 300);
    const Scoring scoring = problem.scoring();
    const auto read = dtw_path(scoring, problem.stored_a.view(), problem.stored_b.view(), {});
    const auto skipped = dtw_path(scoring, problem.stored_a.view(), problem.stored_b.view(), {});
    for (std::optional<PathStep> expected = PathStep{}; expected;) {
      const std::int64_t steps = pick(0, 200);
      for (std::int64_t step = 0; step <= steps; ++step) expected = read->next();
      skipped->skip(steps);
      const std::optional<PathStep> found = skipped->next();
      ASSERT_EQ(found.has_value(), expected.has_value());
      ASSERT_TRUE(!found || (found->i == expected->i && found->j == expected->j));
    }
  });
}

TEST(RunsPath, LongRunsCostNeitherTimeNorMemory) {
  const OwnedSeries a = parsed("[0*1000000000, 5*3000000000, 1*10]");
  const OwnedSeries b = parsed("[0*10, 5*7, 2*2000000000]");
  const Scoring scoring(a.view(), {});
  const auto walk = [&] {
    const auto path = dtw_path(scoring, a.view(), b.view(), {});
    EXPECT_EQ(path->next().value().i, 0);
    path->skip(4000000000 + 2000000000 - 2);
    const PathStep last = path->next().value();
    EXPECT_TRUE(last.i == 4000000009 && last.j == 2000000016 && !path->next());
  };
  EXPECT_LT(work_of(walk), 50000);
  EXPECT_LT(peak_memory_of(walk), 16384);
}

TEST(RunsPath, AnOverflowIsAnError) {
  const OwnedSeries a = parsed("[1e308*5, 0*5]");
  for (const char* b : {"[0*4]", "[0*4, 1*4]"}) {
    EXPECT_EQ(error_of([&] {
                steps_on_runs({a.view(), {Metric::absolute}}, a.view(), parsed(b).view());
              }),
              ErrorCode::out_of_range);
  }
}

TEST(RunsPath, SurvivesFaults) {
  const OwnedSeries a = parsed("[1*9, 4*3, 0.5*12]");
  const OwnedSeries b = parsed("[2*7, 0.1*4, 3*15]");
  survives_faults([&] {
    double sum = 0;
    for (const PathStep& step : steps_on_runs({a.view(), {}}, a.view(), b.view())) sum += step.cost;
    return sum;
  });
}

}  // namespace
}  // namespace timewarp::testing
