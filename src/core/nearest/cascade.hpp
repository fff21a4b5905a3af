// Lower bounds on the DTW of one query and many series, cheapest first (after Rakthanmanon et al.,
// "Searching and mining trillions of time series subsequences", 2012).
//
// Most rows of a scan are dropped within a few cache lines, so all that depends on the query or the
// cutoff alone is done once, when first needed.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "core/dtw/dense/dense.hpp"
#include "core/nearest/screen.hpp"

namespace timewarp {

using CornerSymbols = std::array<double, 2 * kCornerDepth>;

class Cascade {
 public:
  // `scoring` is the query's, and must outlive this.
  Cascade(const Scoring& scoring, std::optional<std::int64_t> band)
      : scoring_(scoring), band_(band) {
    require_band(band);
  }

  void set_query(const Series& query, QuerySide side);

  // The stage that puts the pair above the cutoff, or Stage::table if none does.
  Stage try_bounds(const Series& other, double cutoff, DenseScratch& scratch);

 private:
  void prepare();

  const Scoring& scoring_;
  std::optional<std::int64_t> band_;
  Series query_;  // it is taken as the rows
  QuerySide side_ = QuerySide::first;

  bool is_prepared_ = false;
  bool screen_is_ready_ = false;
  CellCost cell_;
  GapCost gap_{cell_};
  CornerSymbols query_corners_{};
  std::span<const double> query_ends_;
  double cutoff_ = kInfinity;
  double limit_ = kInfinity;  // for cutoff_
  Screen screen_;
};

}  // namespace timewarp
