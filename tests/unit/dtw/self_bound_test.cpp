#include "core/costs/symbols.hpp"
#include "core/dtw/distance.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

// A copy with so many elements changed, lost or doubled.
Values edited(Values values, int edits, unsigned seed) {
  std::mt19937 engine(seed);
  for (; edits > 0; --edits) {
    const auto place = values.begin() + static_cast<int>(engine() % values.size());
    if (edits % 3 == 0) *place = static_cast<double>(engine() % 4);
    if (edits % 3 == 1) values.insert(place, *place);
    if (edits % 3 == 2) values.erase(place);
  }
  return values;
}

// No two neighbours are equal.
Values digits(int length, unsigned seed) {
  std::mt19937 engine(seed);
  Values values{0};
  while (std::ssize(values) < length)
    values.push_back(std::fmod(values.back() + 1 + static_cast<double>(engine() % 3), 4));
  return values;
}

OwnedSeries in_runs(const Values& values, unsigned seed) {
  std::mt19937 engine(seed);
  Runs runs;
  for (const double value : values) runs.push_back({value, 1 + static_cast<int>(engine() % 5)});
  return from_runs(runs);
}

double sum_by(DtwMethod method, const Series& a, const Series& b,
              std::optional<std::int64_t> band = std::nullopt, double cutoff = kInfinity) {
  DenseScratch scratch;
  const Scoring scoring(a, {a.kind() == Kind::labels ? Metric::mismatch : Metric::squared});
  return dtw_distance(scoring, a, b, {band, cutoff, method}, scratch);
}

double sum_along_path(const Series& a, const Series& b, std::optional<std::int64_t> band) {
  const Scoring scoring(a, {a.kind() == Kind::labels ? Metric::mismatch : Metric::squared});
  const std::unique_ptr<Alignment> path = dtw_path(scoring, a, b, band);
  double sum = 0;
  while (const std::optional<PathStep> step = path->next()) sum += step->cost;
  return sum;
}

// By the plain sweep, which the other tests check against the reference.
double sum_of_every_cell(const CellCost& cost, const Values& a, const Values& b,
                         std::optional<std::int64_t> band) {
  Column column;
  column.reset(std::ssize(a));
  advance({cost, a, Band::around(std::ssize(a), std::ssize(b), band)}, column, b);
  return column.cells.back();
}

TEST(SelfBound, ChangesNoBitOfALongTable) {
  for_all(10, [] {
    const auto seed = static_cast<unsigned>(pick(0, 1000));
    Values a = digits(static_cast<int>(pick(3100, 3600)), seed);
    Values b = pick_flag() ? edited(a, static_cast<int>(pick(0, 99)), seed)
                           : digits(static_cast<int>(pick(3000, 4500)), seed + 1);
    if (pick_flag()) b.insert(pick_flag() ? b.begin() : b.end(), 700, 3.0);
    const auto band = pick_flag() ? std::nullopt : std::optional<std::int64_t>(1600);
    const double by_labels = sum_of_every_cell({CellCost::Rule::mismatch}, a, b, band);
    EXPECT_EQ(sum_by(DtwMethod::dense, letters(a).view(), letters(b).view(), band), by_labels);
    EXPECT_EQ(sum_along_path(letters(b).view(), letters(a).view(), band), by_labels);
    for (double& value : b) value += 0.01;
    EXPECT_EQ(sum_by(DtwMethod::dense, numbers(a).view(), numbers(b).view(), band),
              sum_of_every_cell({}, a, b, band));
  });
}

TEST(SelfBound, ChangesNoSumOfManyRuns) {
  for_all(40, [] {
    const auto seed = static_cast<unsigned>(pick(0, 1000));
    const Values values = digits(static_cast<int>(pick(60, 200)), seed);
    const OwnedSeries a = in_runs(values, 1);
    const OwnedSeries b = in_runs(pick_flag() ? edited(values, static_cast<int>(pick(0, 9)), seed)
                                              : digits(static_cast<int>(pick(50, 400)), seed + 1),
                                  2);
    const auto band = pick_band(150);
    const double sum = sum_of_every_cell({}, expanded(a.view()), expanded(b.view()), band);
    for (const DtwMethod method : {DtwMethod::borders, DtwMethod::runs}) {
      EXPECT_EQ(sum_by(method, a.view(), b.view(), band), sum);
      EXPECT_EQ(sum_by(method, a.view(), b.view(), band, sum), sum);
    }
  });
}

TEST(SelfBound, WorkFollowsTheLengthTimesTheDistance) {
  const auto work = [](DtwMethod method, int length, int edits, bool path = false) {
    const Values values = digits(length, 1);
    const bool on_runs = method == DtwMethod::runs;
    Values other = edited(values, edits, 2);
    OwnedSeries a = numbers(values);
    OwnedSeries b = numbers(other);
    if (on_runs) {
      Runs first;
      Runs second;
      for (const double value : values) first.push_back({value, 1000});
      for (const double value : other) second.push_back({value, 900});
      a = from_runs(first);
      b = from_runs(second);
    }
    return work_of([&] {
      path ? sum_along_path(a.view(), b.view(), std::nullopt) : sum_by(method, a.view(), b.view());
    });
  };
  for (const DtwMethod method : {DtwMethod::dense, DtwMethod::runs}) {
    const int length = method == DtwMethod::dense ? 6000 : 1000;
    const double base = work(method, length, 12);
    EXPECT_LT(work(method, 4 * length, 12), 5 * base);
    EXPECT_LT(work(method, length, 48), 5 * base);
    EXPECT_GT(work(method, length, length / 4), 2 * base);
  }
  EXPECT_LT(work(DtwMethod::dense, 16000, 12, true), 6 * work(DtwMethod::dense, 4000, 12, true));
}

TEST(WholeLanes, GiveTheReferenceSumUnderAnyTableAndCutoff) {
  on_each_target([] {
    for_all(25, [] {
      const int alphabet = static_cast<int>(pick(2, 8));
      Problem problem;
      problem.a = pick_symbols(pick(128, 420), alphabet, static_cast<int>(pick(1, 9)));
      problem.b = pick_symbols(pick(128, 420), alphabet, static_cast<int>(pick(1, 9)));
      problem.stored_a = letters(problem.a);
      problem.stored_b = letters(problem.b);
      if (pick_flag()) problem.table = pick_cost_table(alphabet, 0, pick_flag() ? 5 : 400);
      if (!problem.table) problem.metric = Metric::mismatch;
      const double sum = problem.reference_sum();
      DenseScratch scratch;
      for (const double cutoff : {kInfinity, sum, 2 * sum, std::max(sum - 1, 0.0)}) {
        EXPECT_EQ(dtw_distance(problem.scoring(), problem.stored_a.view(), problem.stored_b.view(),
                               {std::nullopt, cutoff, DtwMethod::dense}, scratch),
                  sum <= cutoff ? sum : kInfinity);
      }
    });
  });
}

TEST(SelfBound, ChangesNoSumOfSeveralChannels) {
  for_all(3, [] {
    const auto seed = static_cast<unsigned>(pick(0, 1000));
    const Values a = digits(4300, seed);
    Problem problem =
        pick_channel_problem(a, pick_flag() ? edited(a, 60, seed) : digits(4200, 1), 4, true);
    problem.metric = Metric::squared;
    const Series first = problem.stored_a.view();
    const Series second = problem.stored_b.view();
    const Scoring scoring = problem.scoring();
    DenseScratch scratch;
    const std::span<const double> rows = expand_symbols(scoring, first, scratch.a);
    scratch.column.reset(first.length());
    advance({scoring.cell(), rows}, scratch.column, expand_symbols(scoring, second, scratch.b));
    EXPECT_EQ(sum_by(DtwMethod::dense, first, second), scratch.column.cells.back());
  });
}

TEST(SelfBound, SurvivesFaults) {
  const Values values = digits(3100, 1);
  const OwnedSeries a = numbers(values);
  const OwnedSeries b = numbers(edited(values, 6, 2));
  survives_faults([&] { return sum_by(DtwMethod::dense, a.view(), b.view()); });
  const OwnedSeries runs = in_runs(digits(60, 1), 1);
  const OwnedSeries other_runs = in_runs(digits(60, 1), 2);
  survives_faults([&] { return sum_by(DtwMethod::borders, runs.view(), other_runs.view()); });
}

TEST(WholeLanes, SurviveFaults) {
  const OwnedSeries a = letters(digits(200, 1));
  const OwnedSeries b = letters(digits(200, 2));
  survives_faults([&] { return sum_by(DtwMethod::dense, a.view(), b.view()); });
}

}  // namespace
}  // namespace timewarp::testing
