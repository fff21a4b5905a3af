// DTW as the textbook has it, and random problems to compare with it on.
#pragma once

#include "core/costs/scoring.hpp"
#include "support/testing.hpp"

namespace timewarp::testing {

using CostFunction = std::function<double(double, double)>;
using Table = std::vector<Values>;

// D[i][j] for i from 0 to m and j from 0 to n. With a free start, row 0 is all zeros.
Table reference_table(const Values& a, const Values& b, const CostFunction& cost,
                      std::optional<std::int64_t> band = std::nullopt, bool free_start = false);

// The cost of two symbols, read straight from the table's entries; see letters().
double reference_table_cost(const CostTable& table, double x, double y);

// Two series and a way to score them: numbers under a metric, or labels with or without a table.
struct Problem {
  Values a;
  Values b;
  OwnedSeries stored_a;
  OwnedSeries stored_b;
  std::optional<Metric> metric;
  std::optional<CostTable> table;
  // For several channels: `a` and `b` are indexes into these distinct elements.
  std::vector<Values> palette;

  [[nodiscard]] Scoring scoring() const;
  [[nodiscard]] CostFunction cost() const;
  [[nodiscard]] double distance_of(double sum) const;
  [[nodiscard]] double reference_sum(std::optional<std::int64_t> band = std::nullopt) const;
};

// A quarter of them have several channels.
Problem pick_problem(std::int64_t most_runs_a, std::int64_t most_runs_b, int longest_run = 1);
Problem pick_one_channel_problem(std::int64_t most_runs_a, std::int64_t most_runs_b,
                                 int longest_run = 1);

// `size` distinct elements of 2 to 5 channels.
std::vector<Values> pick_palette(int size, bool whole);
OwnedSeries vectors(const std::vector<Values>& palette, const Values& symbols);
// `a` and `b` are below `alphabet`.
Problem pick_channel_problem(Values a, Values b, int alphabet, bool whole);

// No band half of the time.
std::optional<std::int64_t> pick_band(std::int64_t widest);

}  // namespace timewarp::testing
