#include "core/costs/symbols.hpp"
#include "core/dtw/distance.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

double dense_distance(const Problem& problem, std::optional<std::int64_t> band,
                      double cutoff = kInfinity) {
  DenseScratch scratch;
  return dtw_distance(problem.scoring(), problem.stored_a.view(), problem.stored_b.view(),
                      {band, cutoff, DtwMethod::dense}, scratch);
}

Problem dense_ramps(int length, double offset) {
  Problem problem;
  for (int i = 0; i < length; ++i) {
    problem.a.push_back(i);
    problem.b.push_back(i + offset);
  }
  problem.stored_a = numbers(problem.a);
  problem.stored_b = numbers(problem.b);
  return problem;
}

TEST(Dense, HasTheBitsOfThePlainRecurrenceOnEveryTarget) {
  for_all(400, [] {
    const Problem problem = pick_problem(130, 130, 2);
    const auto band = pick_band(80);
    const double expected = problem.distance_of(problem.reference_sum(band));
    on_each_target([&] { EXPECT_EQ(dense_distance(problem, band), expected); });
  });
}

TEST(Dense, NarrowBandsHaveTheSameBits) {
  for_all(400, [] {
    const std::int64_t length = pick(1, 150);
    Problem problem;
    problem.metric = Metric::squared;
    problem.a = pick_walk(length);
    problem.b = pick_walk(length + pick(0, 3));
    if (pick_flag()) std::swap(problem.a, problem.b);
    problem.stored_a = numbers(problem.a);
    problem.stored_b = numbers(problem.b);
    const std::int64_t band = pick(0, pick_flag() ? 8 : 70);
    const double expected = problem.reference_sum(band);
    on_each_target([&] {
      EXPECT_EQ(dense_distance(problem, band), expected);
      EXPECT_EQ(dense_distance(problem, band, expected), expected);
      EXPECT_EQ(dense_distance(problem, band, expected * 0.9), kInfinity);
    });
  });
}

TEST(Dense, CutoffIsInclusiveAndKeepsTheBits) {
  for_all(300, [] {
    const Problem problem = pick_problem(130, 130, 2);
    const auto band = pick_band(80);
    const double expected = problem.distance_of(problem.reference_sum(band));
    const double cutoff = expected * pick_real(0, 2);
    on_each_target([&] {
      EXPECT_EQ(dense_distance(problem, band, expected), expected);
      EXPECT_EQ(dense_distance(problem, band, cutoff), expected <= cutoff ? expected : kInfinity);
      if (expected > 0) {
        EXPECT_EQ(dense_distance(problem, band, std::nextafter(expected, 0)), kInfinity);
      }
    });
  });
}

TEST(Sweep, GivesEveryLiveCellOfTheColumnAndTheBottomRow) {
  for_all(400, [] {
    const Problem problem = pick_problem(120, 120, 2);
    const bool free_start = pick_flag();
    const auto band = free_start ? std::nullopt : pick_band(60);
    const Table table = reference_table(problem.a, problem.b, problem.cost(), band, free_start);
    const std::int64_t m = std::ssize(problem.a);
    const std::int64_t n = std::ssize(problem.b);
    const double limit = pick_flag() ? kInfinity : table[m][n] * pick_real(0, 1.5);
    const std::int64_t pause = pick(0, n);
    const auto alive = [&](double cell) { return cell <= limit ? cell : kInfinity; };

    const Scoring scoring = problem.scoring();
    DenseScratch scratch;
    const Sweep sweep{scoring.cell(), expand_symbols(scoring, problem.stored_a.view(), scratch.a),
                      free_start ? Band{} : Band::around(m, n, band), limit, free_start};
    const auto columns = expand_symbols(scoring, problem.stored_b.view(), scratch.b);
    on_each_target([&] {
      Column column;
      column.reset(m);
      Values bottom(n);
      for (const std::int64_t end : {pause, n}) {
        const std::int64_t begin = column.index;
        advance(sweep, column, columns.subspan(begin, end - begin), bottom.data() + begin);
        for (std::int64_t i = 0; i <= m; ++i)
          ASSERT_EQ(alive(column.cells[i]), alive(table[i][end]));
      }
      for (std::int64_t j = 1; j <= n; ++j) ASSERT_EQ(alive(bottom[j - 1]), alive(table[m][j]));
    });
  });
}

TEST(Dense, BandAndCutoffSkipCells) {
  const Problem similar = dense_ramps(4000, 0.01);
  const Problem distant = dense_ramps(4000, 1e6);
  on_each_target([&] {
    const double all = 4000.0 * 4000;
    EXPECT_LT(work_of([&] { dense_distance(similar, 100); }), all / 10);
    EXPECT_LT(work_of([&] { dense_distance(similar, std::nullopt, 1); }), all / 20);
    EXPECT_LT(work_of([&] { dense_distance(distant, std::nullopt, 1); }), all / 500);
  });
}

TEST(Dense, SurvivesFaults) {
  const Problem problem = dense_ramps(150, 0.5);
  survives_faults([&] { return dense_distance(problem, std::nullopt); });
  survives_faults([&] { return dense_distance(problem, 3); });
}

TEST(Dense, SeveralChannelsCrossSeveralStrips) {
  for_all(25, [] {
    const Values a = pick_symbols(pick(200, 700), 9);
    const Values b = pick_symbols(pick(200, 700), 9);
    const Problem problem = pick_channel_problem(a, b, 9, false);
    const auto band = pick_band(40);
    const double distance = problem.distance_of(problem.reference_sum(band));
    on_each_target([&] {
      DenseScratch scratch;
      for (const double cutoff : {kInfinity, distance, std::nextafter(distance, 0.0)}) {
        EXPECT_EQ(dtw_distance(problem.scoring(), problem.stored_a.view(), problem.stored_b.view(),
                               {band, cutoff, DtwMethod::dense}, scratch),
                  distance <= cutoff ? distance : kInfinity);
      }
    });
  });
}

}  // namespace
}  // namespace timewarp::testing
