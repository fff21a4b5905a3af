// A pattern as the searches read it, with what is known about its costs.
#pragma once

#include <cstdint>
#include <span>

#include "core/costs/scoring.hpp"
#include "core/series/builder.hpp"

namespace timewarp {

// Raises bad_argument for an empty pattern.
void require_pattern(const Series& pattern);

class Pattern {
 public:
  // `scoring` was made for `series` and must outlive the pattern. The series is copied.
  Pattern(const Scoring& scoring, const Series& series);

  [[nodiscard]] Pattern reversed() const;

  [[nodiscard]] const Scoring& scoring() const { return *scoring_; }
  // cost()(symbol of the pattern, symbol of the text)
  [[nodiscard]] const CellCost& cost() const { return cost_; }
  [[nodiscard]] ElementType type() const { return type_; }
  [[nodiscard]] std::span<const Run> runs() const { return runs_; }
  [[nodiscard]] std::int64_t run_count() const { return std::ssize(runs_); }
  [[nodiscard]] std::int64_t length() const { return length_; }

  // Whether every element costs a whole number against every element of `series`.
  [[nodiscard]] bool has_whole_costs(const Series& series) const;
  // Whether a cost table lets two unequal elements cost 0.
  [[nodiscard]] bool has_free_pairs() const { return free_pairs_; }
  // No cell costs more. Infinite under the metrics that subtract numbers.
  [[nodiscard]] double highest_cost() const { return highest_cost_; }

 private:
  const Scoring* scoring_;
  CellCost cost_;
  ElementType type_;
  std::shared_ptr<const OwnedSeries> copy_;  // if symbols are addresses in it
  Vector<Run> runs_;
  std::int64_t length_;
  bool whole_ = true;
  bool free_pairs_ = false;
  double highest_cost_ = kInfinity;
};

}  // namespace timewarp
