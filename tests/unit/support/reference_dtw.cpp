#include "support/reference_dtw.hpp"

namespace timewarp::testing {

Table reference_table(const Values& a, const Values& b, const CostFunction& cost,
                      std::optional<std::int64_t> band, bool free_start) {
  const std::int64_t m = std::ssize(a);
  const std::int64_t n = std::ssize(b);
  const std::int64_t low = std::min<std::int64_t>(0, n - m) - band.value_or(m + n);
  const std::int64_t high = std::max<std::int64_t>(0, n - m) + band.value_or(m + n);
  Table table(m + 1, Values(n + 1, kInfinity));
  std::fill_n(table[0].begin(), free_start ? n + 1 : 1, 0);
  for (std::int64_t i = 1; i <= m; ++i) {
    const double* above = table[i - 1].data();
    double* row = table[i].data();
    for (std::int64_t j = 1; j <= n; ++j) {
      if (j - i < low || j - i > high) continue;
      row[j] = cost(a[i - 1], b[j - 1]) + std::fmin(above[j - 1], std::fmin(above[j], row[j - 1]));
    }
  }
  return table;
}

double reference_table_cost(const CostTable& table, double x, double y) {
  if (x == y) return 0;
  double cost = table.fallback;
  for (const CostTable::Entry& entry : table.entries) {
    const double from = entry.from[0] - 'a';
    const double to = entry.to[0] - 'a';
    if (from == x && to == y) return entry.cost;
    if (from == y && to == x) cost = entry.cost;
  }
  return cost;
}

Scoring Problem::scoring() const { return {stored_a.view(), CostOptions::of(metric, table)}; }

CostFunction Problem::cost() const {
  if (table) {
    constexpr int kLetters = 8;
    Values costs;
    for (int x = 0; x < kLetters; ++x) {
      for (int y = 0; y < kLetters; ++y) costs.push_back(reference_table_cost(*table, x, y));
    }
    return [costs](double x, double y) { return costs[static_cast<int>(x * kLetters + y)]; };
  }
  if (metric == Metric::mismatch) return [](double x, double y) { return x == y ? 0.0 : 1.0; };
  if (!palette.empty()) {
    Values costs;
    for (const Values& x : palette) {
      for (const Values& y : palette) {
        double& sum = costs.emplace_back(0);
        for (std::size_t channel = 0; channel < x.size(); ++channel) {
          const double gap = x[channel] - y[channel];
          sum += metric == Metric::absolute ? std::abs(gap) : gap * gap;
        }
      }
    }
    return [costs, side = static_cast<double>(palette.size())](double x, double y) {
      return costs[static_cast<int>(x * side + y)];
    };
  }
  if (metric == Metric::absolute) return [](double x, double y) { return std::abs(x - y); };
  return [](double x, double y) { return (x - y) * (x - y); };
}

double Problem::distance_of(double sum) const {
  return metric == Metric::euclidean ? std::sqrt(sum) : sum;
}

double Problem::reference_sum(std::optional<std::int64_t> band) const {
  return reference_table(a, b, cost(), band).back().back();
}

std::vector<Values> pick_palette(int size, bool whole) {
  const std::int64_t channels = pick(2, 5);
  const bool mixed = pick(0, 3) == 0;
  std::vector<Values> palette;
  for (int index = 0; index < size; ++index) {
    Values element(channels);
    for (double& number : element) {
      number = whole ? static_cast<double>(pick(0, 1))
                     : std::ldexp(pick_real(-1, 1), mixed ? static_cast<int>(pick(-20, 20)) : 0);
    }
    while (std::ranges::find(palette, element) != palette.end()) ++element.back();
    palette.push_back(element);
  }
  return palette;
}

OwnedSeries vectors(const std::vector<Values>& palette, const Values& symbols) {
  SeriesBuilder builder;
  for (const double symbol : symbols) builder.add_vector(palette[static_cast<std::size_t>(symbol)]);
  return OwnedSeries(builder);
}

Problem pick_channel_problem(Values a, Values b, int alphabet, bool whole) {
  Problem problem;
  problem.metric = static_cast<Metric>(pick(0, 3));
  problem.palette = pick_palette(alphabet, whole);
  problem.stored_a = vectors(problem.palette, a);
  problem.stored_b = vectors(problem.palette, b);
  problem.a = std::move(a);
  problem.b = std::move(b);
  return problem;
}

Problem pick_problem(std::int64_t most_runs_a, std::int64_t most_runs_b, int longest_run) {
  if (pick(0, 3) > 0) return pick_one_channel_problem(most_runs_a, most_runs_b, longest_run);
  const int alphabet = static_cast<int>(pick(2, 12));
  const auto pick_side = [&](std::int64_t most_runs) {
    return pick_symbols(pick(1, most_runs * (longest_run + 1) / 2), alphabet, longest_run);
  };
  Values a = pick_side(most_runs_a);
  Values b = pick_side(most_runs_b);
  return pick_channel_problem(std::move(a), std::move(b), alphabet, pick_flag());
}

Problem pick_one_channel_problem(std::int64_t most_runs_a, std::int64_t most_runs_b,
                                 int longest_run) {
  Problem problem;
  const std::int64_t style = pick(0, 5);
  if (style <= 3) {
    problem.metric = static_cast<Metric>(style);
    problem.a = pick_values(most_runs_a, longest_run);
    problem.b = pick_values(most_runs_b, longest_run);
    problem.stored_a = numbers(problem.a);
    problem.stored_b = numbers(problem.b);
    return problem;
  }
  const auto pick_labels = [&](std::int64_t most_runs) {
    const std::int64_t length = pick(1, most_runs * (longest_run + 1) / 2);
    return pick_symbols(length, static_cast<int>(pick(2, 6)), longest_run);
  };
  problem.a = pick_labels(most_runs_a);
  problem.b = pick_labels(most_runs_b);
  problem.stored_a = letters(problem.a);
  problem.stored_b = letters(problem.b);
  if (style == 4) {
    problem.metric = Metric::mismatch;
  } else {
    problem.table = pick_cost_table(static_cast<int>(pick(1, 5)));
  }
  return problem;
}

std::optional<std::int64_t> pick_band(std::int64_t widest) {
  return pick_flag() ? std::optional(pick(0, widest)) : std::nullopt;
}

}  // namespace timewarp::testing
