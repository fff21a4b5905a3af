// The columns of dtw and of dtw_substring.
//
// Short runs of the series go through the dense sweep and long ones through a Frontier. A walk
// changes from one to the other once staying has cost more than the change would, so a run of any
// length costs O(m) block steps at most.
#pragma once

#include <array>

#include "core/costs/scoring.hpp"
#include "core/track/followers/column_rule.hpp"

namespace timewarp {

class WarpRule final : public ColumnRule {
 public:
  // `reference` is not empty, and its bytes must outlive the rule. With `search`, a path may start
  // and end in any column.
  WarpRule(const Series& reference, const CostOptions& costs, bool search);

  bool accept(const Series& series) override;
  [[nodiscard]] TableShape shape() const override;
  Checkpoint walk(const Walk& walk, Effort& effort) override;
  double plain_sum(Effort& effort) override;
  double plain_time() override;
  Warping as_warping() override;
  [[nodiscard]] double distance_of(double sum) const override;

 private:
  class Walker;

  std::span<const double> rows(Direction direction);
  std::span<const Run> row_runs(Direction direction);

  Series reference_;
  Series series_;
  Scoring scoring_;
  bool search_;
  double column_time_;  // of the sweep; infinite if the reference is too long to expand
  double run_time_;     // of the frontier
  // By direction, made when first needed.
  std::array<Vector<double>, 2> rows_;
  std::array<Vector<Run>, 2> row_runs_;
};

}  // namespace timewarp
