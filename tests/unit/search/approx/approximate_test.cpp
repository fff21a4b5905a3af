#include "core/search/approx/approximate.hpp"

#include "core/search/approx/tree_metric.hpp"
#include "support/reference_search.hpp"

namespace timewarp::testing {
namespace {

double estimate_of(const Problem& problem, double epsilon, std::uint64_t seed = 0) {
  const Scoring scoring = problem.scoring();
  return approximate_best_distance(Pattern(scoring, problem.stored_a.view()),
                                   problem.stored_b.view(), epsilon, seed);
}

// Letters as points of a plane, under the taxicab metric.
CostTable pick_metric_table(int alphabet) {
  const Values x = pick_walk(alphabet);
  const Values y = pick_walk(alphabet);
  CostTable table;
  for (int a = 0; a < alphabet; ++a) {
    for (int b = 0; b < a; ++b) {
      table.entries.push_back({String(1, static_cast<char>('a' + a)),
                               String(1, static_cast<char>('a' + b)),
                               std::abs(x[a] - x[b]) + std::abs(y[a] - y[b])});
    }
  }
  return table;
}

// Checks that no tree shrinks a distance, and gives the largest mean stretch of any pair.
double mean_stretch(const Values& symbols, const CellCost& cost) {
  constexpr int kTrees = 40;
  const std::int64_t count = std::ssize(symbols);
  Values stretches(count * count, 0);
  std::mt19937_64 random(pick(0, 1000));
  for (int trial = 0; trial < kTrees; ++trial) {
    const TreeMetric tree(symbols, cost, random);
    for (std::int64_t a = 0; a < count; ++a) {
      for (std::int64_t b = 0; b < a; ++b) {
        const double distance = tree.weight(tree.parting_level(tree.leaf_of(a), tree.leaf_of(b)));
        const double stretch = distance / cost(symbols[a], symbols[b]);
        if (stretch < 1) ADD_FAILURE() << "a tree shrinks a distance";
        stretches[a * count + b] += std::log2(stretch) / kTrees;
      }
    }
  }
  return std::exp2(*std::max_element(stretches.begin(), stretches.end()));
}

TEST(TreeMetric, NeverShrinksADistanceAndStretchesLittle) {
  for_all(15, [] {
    Values line = pick_values(24);
    line.insert(line.end(), {-1, 1});
    std::sort(line.begin(), line.end());
    line.erase(std::unique(line.begin(), line.end()), line.end());
    EXPECT_LT(mean_stretch(line, {CellCost::Rule::absolute}), 16);
    const Values symbols{0, 1, 2, 3, 4, 5, 6, 7};
    const Scoring scoring = label_problem({0}, {0}, pick_metric_table(8)).scoring();
    EXPECT_LT(mean_stretch(symbols, scoring.cell()), 16);
    EXPECT_EQ(mean_stretch(symbols, {CellCost::Rule::mismatch}), 1);
  });
}

TEST(Approximation, IsNeverLowAndWithinItsFactor) {
  for_all(300, [] {
    const std::int64_t style = pick(0, 2);
    const auto symbols = [](std::int64_t most) { return pick_symbols(pick(1, most), 6, 3); };
    const Problem problem =
        style == 0 ? number_problem(pick_values(10, 3), pick_values(30, 3), Metric::absolute)
                   : label_problem(symbols(20), symbols(80),
                                   style == 1 ? std::optional(pick_metric_table(6)) : std::nullopt);
    const Values sums = reference_last_row(problem);
    const double exact = *std::min_element(sums.begin(), sums.end());
    const double epsilon = pick_real(0.01, 0.99);
    const std::uint64_t seed = pick(0, 1000);
    const double estimate = estimate_of(problem, epsilon, seed);
    const auto longer = static_cast<double>(std::max(problem.a.size(), problem.b.size()));
    const double stretch = style == 2 ? 1 : 16;
    EXPECT_GE(estimate, exact);
    EXPECT_LE(estimate, exact * stretch * 2 * (1 + std::pow(longer, epsilon)));
    EXPECT_EQ(estimate_of(problem, epsilon, seed), estimate);
    if (style == 2 && exact <= std::pow(longer, 1 - epsilon)) {
      EXPECT_EQ(estimate, exact);
    }
  });
}

TEST(Approximation, WorkFollowsEpsilonAndNotRunLengths) {
  const auto work = [](std::int64_t run, double epsilon) {
    Problem problem;
    problem.metric = Metric::mismatch;
    problem.stored_a = from_runs({{1, run}, {2, run}, {3, run}});
    problem.stored_b = from_runs({{1, run}, {2, run}, {1, run}, {4, run}});
    return work_of([&] { estimate_of(problem, epsilon); });
  };
  // k is 2000 in the first two, and about 21 in the third.
  EXPECT_LT(work(1'000'000'000, 0.6562), 1.1 * work(1'000'000, 0.5));
  EXPECT_LT(work(1'000'000, 0.8), work(1'000'000, 0.5) / 20);
}

TEST(Approximation, TakesExtremeNumbers) {
  const Problem wide = number_problem({-1e308, 5e-324}, {-1e308, 0, 1e308}, Metric::absolute);
  EXPECT_GE(estimate_of(wide, 0.5), 5e-324);
  EXPECT_LT(estimate_of(wide, 0.5), 1e-320);
  const Problem apart = number_problem({-1e308}, {1e308}, Metric::absolute);
  EXPECT_EQ(error_of([&] { estimate_of(apart, 0.5); }), ErrorCode::out_of_range);
}

TEST(Approximation, RefusesCostsThatAreNoMetric) {
  const auto refused = [](const Problem& problem, double epsilon = 0.5) {
    return error_of([&] { estimate_of(problem, epsilon); }) == ErrorCode::bad_argument;
  };
  const auto under = [](const Vector<CostTable::Entry>& entries) {
    return label_problem({0, 1}, {2, 1}, CostTable{entries, 1});
  };
  EXPECT_FALSE(refused(under({{"a", "b", 2}})));
  EXPECT_TRUE(refused(under({{"a", "b", 3}})));
  EXPECT_TRUE(refused(under({{"a", "b", 0}})));
  EXPECT_TRUE(refused(under({{"a", "b", 1}, {"b", "a", 2}})));
  EXPECT_TRUE(refused(number_problem({1}, {2}, Metric::euclidean)));
  for (const double epsilon : {0.0, 1.0, std::nan("")}) EXPECT_TRUE(refused(under({}), epsilon));
}

TEST(Approximation, SurvivesFaults) {
  const Problem line = number_problem({1, 9, 4}, {2, 2, 7, 30}, Metric::absolute);
  survives_faults([&] { return estimate_of(line, 0.5); });
  const Problem table = label_problem({0, 1}, {2, 1, 0}, CostTable{{{"a", "b", 2}}, 1.5});
  survives_faults([&] { return estimate_of(table, 0.5); });
}

}  // namespace
}  // namespace timewarp::testing
