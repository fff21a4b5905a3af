// The columns of rle_edit_distance.
//
// Where the costs are symmetric they are a metric on the letters and a gap, and the distance is
// also the DTW distance of the two series with a gap before, between and after their letters
// (Kuszmaul, "Dynamic Time Warping in Strongly Subquadratic Time", 2019). That is how a
// DifferenceTable serves edit distance, and with {"mut": 2} the longest common subsequence.
#pragma once

#include <cassert>

#include "core/edit/alphabet.hpp"
#include "core/track/followers/column_rule.hpp"

namespace timewarp {

class EditRule final : public ColumnRule {
 public:
  // `reference` is not empty, and its bytes must outlive the rule.
  EditRule(const Series& reference, EditCosts costs)
      : reference_(reference), costs_(std::move(costs)) {
    assert(!reference.empty());
  }

  bool accept(const Series& series) override;
  [[nodiscard]] TableShape shape() const override;
  Checkpoint walk(const Walk& walk, Effort& effort) override;

  double plain_sum(Effort& effort) override;
  double plain_time() override;
  Warping as_warping() override;
  [[nodiscard]] double distance_of(double sum) const override;
  [[nodiscard]] double unit() const override;

 private:
  Series reference_;
  Series series_;
  EditCosts costs_;
  std::optional<Alphabet> alphabet_;
  Vector<double> gap_costs_;  // the matrix of as_warping(), made when first needed
  CostSummary gap_summary_;
};

}  // namespace timewarp
