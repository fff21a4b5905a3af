#include "core/dtw/blocks/borders.hpp"
#include "core/dtw/distance.hpp"
#include "core/dtw/frontier/runs.hpp"
#include "core/series/run_lists.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

constexpr std::array kEveryMethod{DtwMethod::automatic, DtwMethod::dense, DtwMethod::borders,
                                  DtwMethod::runs};
constexpr std::array kBlockMethods{DtwMethod::borders, DtwMethod::runs};

double distance_by(DtwMethod method, const Scoring& scoring, const OwnedSeries& a,
                   const OwnedSeries& b, std::optional<std::int64_t> band = std::nullopt,
                   double cutoff = kInfinity) {
  DenseScratch scratch;
  return dtw_distance(scoring, a.view(), b.view(), {band, cutoff, method}, scratch);
}

double sum_by(DtwMethod method, Metric metric, const Runs& a, const Runs& b,
              double cutoff = kInfinity) {
  const OwnedSeries first = from_runs(a);
  return distance_by(method, {first.view(), {metric}}, first, from_runs(b), std::nullopt, cutoff);
}

// Values `first`, `first + step`, ... with lengths from 1 to `longest`, times `stretch`.
Runs staircase(int count, double first, double step, std::int64_t longest,
               std::int64_t stretch = 1) {
  std::mt19937_64 random(static_cast<std::uint64_t>(first));
  Runs runs;
  for (int k = 0; k < count; ++k) {
    runs.push_back(
        {first + k * step, stretch * (1 + static_cast<std::int64_t>(random() % longest))});
  }
  return runs;
}

TEST(Methods, AgreeWithThePlainRecurrence) {
  for_all(300, [] {
    const Problem problem = pick_problem(20, 20, std::array{1, 4, 16}[pick(0, 2)]);
    const auto band = pick_band(30);
    const double sum = problem.reference_sum(band);
    const Scoring scoring = problem.scoring();
    for (const DtwMethod method : kEveryMethod) {
      const double found = distance_by(method, scoring, problem.stored_a, problem.stored_b, band);
      ASSERT_TRUE(close_to(found, problem.distance_of(sum)));
      if (problem.metric == Metric::mismatch) {
        ASSERT_EQ(found, sum);
      }
    }
  });
}

TEST(Methods, ACutoffChangesNoBitOfWhatItLetsThrough) {
  for_all(150, [] {
    const Problem problem = pick_problem(12, 12, pick_flag() ? 4 : 100);
    const auto band = pick_band(30);
    const Scoring scoring = problem.scoring();
    const double factor = pick_real(1, 2);
    for (const DtwMethod method : {DtwMethod::automatic, DtwMethod::borders, DtwMethod::runs}) {
      const auto under = [&](double cutoff) {
        return distance_by(method, scoring, problem.stored_a, problem.stored_b, band, cutoff);
      };
      const double distance = under(kInfinity);
      ASSERT_EQ(under(distance), distance);
      ASSERT_EQ(under(distance * factor), distance);
      if (distance == 0) continue;
      ASSERT_EQ(under(std::nextafter(distance, 0.0)), kInfinity);
      ASSERT_EQ(under(0), kInfinity);
    }
  });
}

// Both series have the same values, from 1e-150 to 1e150, in runs of other lengths. Then the one
// nearest 0 moves a little.
TEST(Methods, KeepZerosAndSmallSumsBesideHugeCosts) {
  for_all(100, [] {
    Values a;
    Values b;
    const double nudge = pick_flag() ? 0 : std::pow(10, pick_real(-150, 0));
    const std::int64_t count = pick(1, 8);
    const std::int64_t small = pick(0, count - 1);
    for (std::int64_t run = 0; run < count; ++run) {
      const double value = run == small ? 0 : std::pow(10, pick_real(-150, 150));
      a.insert(a.end(), pick(1, 9), value);
      b.insert(b.end(), pick(1, 9), run == small ? nudge : value);
    }
    const double sum = reference_table(a, b, CellCost()).back().back();
    const OwnedSeries first = numbers(a);
    const Scoring scoring(first.view(), {Metric::squared});
    for (const DtwMethod method : kBlockMethods) {
      const double found = distance_by(method, scoring, first, numbers(b));
      ASSERT_TRUE(close_to(found, sum));
      ASSERT_EQ(distance_by(method, scoring, first, numbers(b), std::nullopt, found), found);
    }
  });
}

TEST(Methods, WholeSumsAreExactThoughOthersPass2To53) {
  for (const double huge : {1e15, 1e40, 1e300}) {
    const Runs a{{0, 99}, {huge, 50}, {0x1p43, 1001}, {3, 1}};
    const Runs b{{1, 7}, {huge, 3}, {0, 1001}, {1, 1}};
    for (const DtwMethod method : kEveryMethod) {
      // The last two runs of `a` go diagonally: the 3 meets the 1.
      EXPECT_EQ(sum_by(method, Metric::absolute, a, b), 99 + 1001 * 0x1p43 + 2);
    }
  }
}

TEST(Methods, OnlyTheCheapestPathCanOverflow) {
  for (const DtwMethod method : kBlockMethods) {
    const Runs a{{1e308, 4}, {-1e308, 3}, {1, 2}};
    EXPECT_EQ(sum_by(method, Metric::squared, a, {{1e308, 2}, {-1e308, 5}, {4, 1}}), 18);
    EXPECT_EQ(error_of([&] {
                sum_by(method, Metric::squared, a, {{0, 5}});
              }),
              ErrorCode::out_of_range);
    EXPECT_EQ(error_of([&] {
                sum_by(method, Metric::absolute, a, {{0, 5}});
              }),
              ErrorCode::out_of_range);
    EXPECT_EQ(sum_by(method, Metric::absolute, a, {{0, 5}}, 1e308), kInfinity);
  }
}

TEST(Methods, TreesAgreeWithBordersOnLargerTables) {
  for_all(25, [] {
    const int count = static_cast<int>(pick(20, 60));
    Runs a = staircase(count, 0, 1, 200);
    Runs b = staircase(count, static_cast<double>(pick(count / 2, count)), -1, pick(50, 400));
    for (auto& run : a) run.value += static_cast<double>(pick(0, 9) == 0 ? pick(1, 9) : 0);
    const OwnedSeries first = from_runs(a);
    const OwnedSeries second = from_runs(b);
    const auto band = pick_band(500);
    Frontier trees({}, a,
                   {.band = Band::around(first.view().length(), second.view().length(), band),
                    .flat_pieces = pick(0, 4)});
    for (const auto& run : b) trees.advance(run);
    EXPECT_EQ(trees.last_cell(), distance_by(DtwMethod::borders, {first.view(), {Metric::squared}},
                                             first, second, band));
  });
}

TEST(Methods, BordersGrowWithTheBordersAndRunsDoNot) {
  const auto work = [](DtwMethod method, std::int64_t stretch) {
    return work_of([&] {
      sum_by(method, Metric::squared, staircase(30, 0, 1, 100, stretch),
             staircase(30, 20, -1, 100, stretch));
    });
  };
  EXPECT_NEAR(work(DtwMethod::borders, 10) / work(DtwMethod::borders, 1), 10, 2);
  EXPECT_LT(work(DtwMethod::runs, 100000000) / work(DtwMethod::runs, 1), 1.5);
}

// Here the pieces that enter a block grow with the runs, so lists alone take cubic time.
TEST(Methods, TreesKeepOpposedStaircasesNearlyQuadratic) {
  const auto work = [](int count, std::int64_t flat_pieces) {
    return work_of([&] {
      Frontier frontier({}, staircase(count, 0, 1, 400000), {.flat_pieces = flat_pieces});
      for (const auto& run : staircase(count, count - 1, -1, 400000)) frontier.advance(run);
    });
  };
  EXPECT_GT(work(240, 1000) / work(60, 1000), 32);
  EXPECT_LT(work(240, 2) / work(60, 2), 24);
}

TEST(Methods, TheShippedListThresholdKeepsStaircasesBelowCubic) {
  const auto work = [](int count, FrontierOptions options) {
    return work_of([&] {
      Frontier frontier({}, staircase(count, 0, 1, 400000), options);
      for (const auto& run : staircase(count, count - 1, -1, 400000)) frontier.advance(run);
    });
  };
  // Both sizes are past the threshold. Twice the runs would be 8 times the work on lists alone.
  const double larger = work(800, {});
  EXPECT_LT(larger / work(400, {}), 5.5);
  EXPECT_LT(larger, work(800, {.flat_pieces = 100000}));
}

// The work to compare two series of `count` runs that have the same levels, under cutoff `k`.
double work_on_similar_runs(DtwMethod method, int count, double k) {
  Runs a;
  Runs b;
  std::mt19937_64 random(1);
  for (int run = 0, value = 0; run < count; ++run) {
    value = (value + 1 + static_cast<int>(random() % 9)) % 10;
    a.push_back({value * 1.0, 1 + static_cast<std::int64_t>(random() % 20)});
    b.push_back({value * 1.0, 1 + static_cast<std::int64_t>(random() % 20)});
  }
  // Straight to the method: dtw_distance() would find that a limit of 0 will do.
  const auto sum = method == DtwMethod::borders ? borders_sum : runs_sum;
  const Band band =
      Band::around(total_length<timewarp::Run>(a), total_length<timewarp::Run>(b), std::nullopt);
  return work_of([&] { EXPECT_EQ(sum({CellCost::Rule::absolute}, a, b, band, k), 0); });
}

TEST(Methods, ACutoffMakesSimilarSeriesLinear) {
  for (const DtwMethod method : kBlockMethods) {
    EXPECT_LT(work_on_similar_runs(method, 3000, 20) / work_on_similar_runs(method, 300, 20), 13);
  }
}

TEST(Methods, WorkUnderACutoffIsLinearInIt) {
  for (const DtwMethod method : kBlockMethods) {
    const double growth =
        work_on_similar_runs(method, 2000, 2000) / work_on_similar_runs(method, 2000, 200);
    EXPECT_GT(growth, 5);
    EXPECT_LT(growth, 12);
  }
}

TEST(Methods, AutoFollowsTheRunLengths) {
  const auto method = [](std::int64_t length) {
    const OwnedSeries series = from_runs(staircase(300, 0, 1, 1, length));
    return automatic_method({series.view(), {}}, series.view(), series.view(), std::nullopt);
  };
  EXPECT_EQ(method(1), DtwMethod::dense);
  EXPECT_EQ(method(4), DtwMethod::dense);
  EXPECT_EQ(method(1000), DtwMethod::runs);
}

TEST(Methods, AutoTakesBordersInANarrowBandAndKeepsWithinTheDefaultMemory) {
  const auto method = [](const Runs& a, const Runs& b, std::optional<std::int64_t> band) {
    const OwnedSeries first = from_runs(a);
    return automatic_method({first.view(), {}}, first.view(), from_runs(b).view(), band);
  };
  const Runs stairs = staircase(3000, 0, 1, 1, 100);
  EXPECT_EQ(method(stairs, stairs, 5), DtwMethod::borders);
  // Cells would be faster for so few rows a run, but they would need gigabytes.
  EXPECT_EQ(method(staircase(1000, 0, 1, 1), staircase(300000, 0, 1, 1, 500), std::nullopt),
            DtwMethod::runs);
}

TEST(Methods, LongSeriesNeedMemoryForTheirRunsOnly) {
  const Runs a{{0, 100000000000}, {5, 100000000000}};
  const Runs b{{1, 300000000000}, {5, 7}};
  MemoryAccount account{.limit = 16384};
  const MemoryScope scope(account);
  EXPECT_EQ(sum_by(DtwMethod::automatic, Metric::absolute, a, b), 3e11);
  for (const DtwMethod method : {DtwMethod::dense, DtwMethod::borders}) {
    const double work = work_of([&] {
      EXPECT_EQ(error_of([&] { sum_by(method, Metric::absolute, a, b); }), ErrorCode::past_limit);
    });
    EXPECT_LT(work, 1000);
  }
}

TEST(Methods, SurviveFaults) {
  const Runs a = staircase(6, 0.1, 1, 30);
  const Runs b = staircase(7, 5, -0.7, 30);
  for (const DtwMethod method : kBlockMethods) {
    survives_faults([&] { return sum_by(method, Metric::squared, a, b); });
  }
}

TEST(Methods, AutoLeavesDenseSoonerUnderATableWhoseSumsAreExact) {
  const OwnedSeries series = from_runs(staircase(300, 0, 1, 1, 12));
  const auto method = [&](std::optional<double> fallback) {
    const auto table = fallback ? std::optional(CostTable{{}, *fallback}) : std::nullopt;
    return automatic_method({series.view(), CostOptions::of(std::nullopt, table)}, series.view(),
                            series.view(), std::nullopt);
  };
  EXPECT_EQ(method(std::nullopt), DtwMethod::dense);
  EXPECT_NE(method(2), DtwMethod::dense);
  EXPECT_NE(method(0.5), DtwMethod::dense);
  // Another method would round otherwise, and an index may hold the result.
  EXPECT_EQ(method(0.3), DtwMethod::dense);
}

}  // namespace
}  // namespace timewarp::testing
