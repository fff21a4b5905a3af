#include "core/nearest/prepared_elastic.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

using Radius = std::optional<std::int64_t>;

// A problem's elements as vectors, counted from 1, with zeros before them.
struct Sides {
  explicit Sides(const Problem& problem)
      : has_labels(problem.stored_a.view().kind() == Kind::labels) {
    for (const auto& [symbols, side] : {std::pair(&problem.a, &x), std::pair(&problem.b, &y)}) {
      side->emplace_back(problem.stored_a.view().channels(), 0);
      for (const double symbol : *symbols) {
        side->push_back(problem.palette.empty() ? Values{symbol}
                                                : problem.palette[static_cast<int>(symbol)]);
      }
    }
  }

  [[nodiscard]] double norm(const Values& p, const Values& q) const {
    if (has_labels) return p == q ? 0 : 1;
    double sum = 0;
    for (std::size_t at = 0; at < p.size(); ++at) sum += (p[at] - q[at]) * (p[at] - q[at]);
    return p.size() == 1 ? std::abs(p[0] - q[0]) : std::sqrt(sum);
  }

  bool has_labels;
  std::vector<Values> x;
  std::vector<Values> y;
};

// Each measure by its definition.
struct Definition {
  using Border = std::function<double(int i, int j)>;
  using Cell = std::function<double(int i, int j, double d, double u, double l)>;

  [[nodiscard]] bool in_band(int i, int j) const {
    const std::int64_t reach = band.value_or(m + n);
    return j - i >= std::min(0, n - m) - reach && j - i <= std::max(0, n - m) + reach;
  }

  [[nodiscard]] Table fill(const Cell& cell, const Border& border = {}) const {
    Table table(m + 1, Values(n + 1, kInfinity));
    for (int i = 0; i <= m; ++i) {
      for (int j = 0; j <= n; ++j) {
        if (!in_band(i, j)) continue;
        if (i > 0 && j > 0) {
          table[i][j] = cell(i, j, table[i - 1][j - 1], table[i - 1][j], table[i][j - 1]);
        } else if (i + j == 0 || border) {
          table[i][j] = i + j == 0 ? 0 : border(i, j);
        }
      }
    }
    return table;
  }

  double operator()(const Amerced& measure) const {
    const double p =
        problem.metric == Metric::euclidean ? measure.penalty * measure.penalty : measure.penalty;
    return problem.distance_of(fill([&](int i, int j, double d, double u, double l) {
      return cost(problem.a[i - 1], problem.b[j - 1]) + std::min({d, u + p, l + p});
    })[m][n]);
  }

  double operator()(const OpenEnds& ends) const {
    const Table table = fill(
        [&](int i, int j, double d, double u, double l) {
          return cost(problem.a[i - 1], problem.b[j - 1]) + std::min({d, u, l});
        },
        [&](int i, int j) {
          return i <= ends.a_start && i < m && j <= ends.b_start && j < n ? 0 : kInfinity;
        });
    double best = kInfinity;
    for (int i = m; i >= 1 && m - i <= ends.a_end; --i) best = std::min(best, table[i][n]);
    for (int j = n; j >= 1 && n - j <= ends.b_end; --j) best = std::min(best, table[m][j]);
    return problem.distance_of(best);
  }

  double operator()(const Normalized& /*measure*/) const {
    return fill([&](int i, int j, double d, double u, double l) {
             const double c = sides.norm(x[i], y[j]);
             return i + j == 2 ? c : std::min({d + 2 * c, u + c, l + c});
           })[m][n] /
           (m + n);
  }

  double operator()(const MoveSplitMerge& measure) const {
    const auto split = [&](double v, double p, double q) {
      const bool between = (p <= v && v <= q) || (q <= v && v <= p);
      return measure.cost + (between ? 0 : std::min(std::abs(v - p), std::abs(v - q)));
    };
    double sum = 0;
    for (std::size_t c = 0; c < x[0].size(); ++c) {
      sum += fill([&](int i, int j, double d, double u, double l) {
        return std::min({d + std::abs(x[i][c] - y[j][c]), u + split(x[i][c], x[i - 1][c], y[j][c]),
                         l + split(y[j][c], x[i][c], y[j - 1][c])});
      })[m][n];
    }
    return sum;
  }

  double operator()(const TimeWarpEdit& measure) const {
    const double s = measure.stiffness;
    return fill([&](int i, int j, double d, double u, double l) {
      return std::min({d + (sides.norm(x[i], y[j]) + sides.norm(x[i - 1], y[j - 1]) +
                            s * (2 * std::abs(i - j))),
                       u + (sides.norm(x[i], x[i - 1]) + s + measure.penalty),
                       l + (sides.norm(y[j], y[j - 1]) + s + measure.penalty)});
    })[m][n];
  }

  double operator()(const RealPenalty& measure) const {
    const Values gap(x[0].size(), measure.gap);
    return fill(
        [&](int i, int j, double d, double u, double l) {
          return std::min(
              {d + sides.norm(x[i], y[j]), u + sides.norm(x[i], gap), l + sides.norm(y[j], gap)});
        },
        [&](int i, int j) {
          double sum = 0;
          for (int k = 1; k <= i + j; ++k) sum += sides.norm(i > 0 ? x[k] : y[k], gap);
          return sum;
        })[m][n];
  }

  // Only the pairs are held to the band.
  double operator()(const CommonSubsequence& measure) const {
    Table pairs(m + 1, Values(n + 1, 0));
    for (int i = 1; i <= m; ++i) {
      for (int j = 1; j <= n; ++j) {
        const bool near =
            sides.has_labels ? x[i] == y[j] : sides.norm(x[i], y[j]) <= measure.epsilon;
        pairs[i][j] = std::max({pairs[i - 1][j], pairs[i][j - 1],
                                near && in_band(i, j) ? pairs[i - 1][j - 1] + 1 : 0});
      }
    }
    return 1 - pairs[m][n] / std::min(m, n);
  }

  double operator()(const Frechet& /*measure*/) const {
    return fill([&](int i, int j, double d, double u, double l) {
      return std::max(sides.norm(x[i], y[j]), std::min({d, u, l}));
    })[m][n];
  }

  const Problem& problem;
  Radius band;
  CostFunction cost = problem.cost();
  Sides sides{problem};
  const std::vector<Values>& x = sides.x;
  const std::vector<Values>& y = sides.y;
  int m = static_cast<int>(problem.a.size());
  int n = static_cast<int>(problem.b.size());
};

constexpr int kMeasures = std::variant_size_v<Elastic>;

Elastic pick_measure(int which) {
  const auto parameter = [] { return pick(0, 4) == 0 ? 0 : pick_real(0, 2); };
  const auto skipped = [] {
    return std::array<std::int64_t, 4>{0, pick(0, 9), pick(0, 400), INT64_MAX}[pick(0, 3)];
  };
  const std::array<Elastic, kMeasures> all{Amerced{parameter()},
                                           OpenEnds{skipped(), skipped(), skipped(), skipped()},
                                           Normalized{},
                                           MoveSplitMerge{parameter()},
                                           TimeWarpEdit{parameter() / 8, parameter()},
                                           RealPenalty{parameter()},
                                           CommonSubsequence{pick_flag() ? 1 : parameter()},
                                           Frechet{}};
  return all[which];
}

void expect_definition(int which, const Problem& problem, Radius band) {
  const Elastic measure = pick_measure(which);
  PreparedElastic prepared(
      measure, which <= 1 ? CostOptions::of(problem.metric, problem.table) : CostOptions(), band);
  const bool first = pick_flag();
  prepared.set_query((first ? problem.stored_a : problem.stored_b).view(),
                     first ? QuerySide::first : QuerySide::second);
  const Series other = (first ? problem.stored_b : problem.stored_a).view();
  if (other.kind() == Kind::labels && which >= 3 && which <= 5) {
    EXPECT_EQ(error_of([&] { prepared.distance(other, kInfinity); }), ErrorCode::bad_argument);
    return;
  }
  const double distance = std::visit(Definition{problem, band}, measure);
  const std::array cutoffs{kInfinity, distance, std::nextafter(distance, 0.0),
                           distance * pick_real(0, 2)};
  on_each_target([&] {
    for (const double cutoff : cutoffs) {
      ASSERT_EQ(prepared.distance(other, cutoff), distance <= cutoff ? distance : kInfinity)
          << "measure " << which;
    }
  });
}

TEST(Elastic, HasTheBitsOfTheDefinitionOnEveryTarget) {
  for (int which = 0; which < kMeasures; ++which) {
    for_all(300, [&] {
      const Problem problem = pick_flag() ? pick_problem(4, 4, 2) : pick_problem(30, 30, 2);
      expect_definition(which, problem, pick_band(4));
    });
  }
}

// Alike series keep cells near the cutoff alive across the strips' edges.
TEST(Elastic, CrossesSeveralStrips) {
  for (int which = 0; which < kMeasures; ++which) {
    for_all(8, [&] {
      Problem problem;
      problem.metric = Metric::euclidean;
      problem.a = pick_walk(pick(250, 600));
      problem.b = pick_flag() ? pick_walk(pick(250, 600))
                              : Values(problem.a.begin() + pick(0, 30), problem.a.end());
      problem.stored_a = numbers(problem.a);
      problem.stored_b = numbers(problem.b);
      expect_definition(which, problem, pick_band(pick_flag() ? 1 : 80));
    });
  }
}

TEST(Elastic, WorkFollowsTheBandAndTheCutoffAndMemoryTheLengths) {
  const std::array<Elastic, kMeasures> measures{
      Amerced{1},     OpenEnds{5, 5, 5, 5}, Normalized{},        MoveSplitMerge{},
      TimeWarpEdit{}, RealPenalty{},        CommonSubsequence{}, Frechet{}};
  for (const Elastic& measure : measures) {
    const auto run = [&](int length, Radius band, double cutoff) {
      Values a(length);
      Values b(length);
      for (int at = 0; at < length; ++at) {
        a[at] = 5 + at % 3;
        b[at] = 20 + at % 5;
      }
      const OwnedSeries first = numbers(a);
      ElasticScratch scratch;
      elastic_distance(measure, Scoring(first.view(), {}), first.view(), numbers(b).view(), band,
                       cutoff, scratch);
    };
    const double whole = work_of([&] { run(2000, std::nullopt, kInfinity); });
    EXPECT_NEAR(whole / work_of([&] { run(1000, std::nullopt, kInfinity); }), 4, 0.2);
    EXPECT_LT(work_of([&] { run(2000, 20, kInfinity); }), whole / 20);
    EXPECT_LT(work_of([&] { run(2000, std::nullopt, 0.01); }), whole / 20);
    EXPECT_LT(peak_memory_of([&] { run(2000, std::nullopt, kInfinity); }), 2000 * 100);
  }
}

TEST(Elastic, SurvivesFaults) {
  const OwnedSeries a = parsed("[[1,2]*3,[4,0],[2,2]]");
  const OwnedSeries b = parsed("[[0,2],[4,1]*2]");
  for (const Elastic& measure :
       {Elastic(Amerced{1}), Elastic(RealPenalty{}), Elastic(MoveSplitMerge{})}) {
    survives_faults([&] {
      PreparedElastic prepared(measure, {}, 1);
      prepared.set_query(a.view(), QuerySide::first);
      return prepared.distance(b.view(), 50);
    });
  }
}

}  // namespace
}  // namespace timewarp::testing
