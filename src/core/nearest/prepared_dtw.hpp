// DTW of one query against many series. Under a cutoff it tries lower bounds, cheapest first, and
// only then the table (after Rakthanmanon et al., "Searching and mining trillions of time series
// subsequences", 2012).
//
// The result has the bits of dtw_distance(). Most rows of a scan are dropped within a few cache
// lines, so all that depends on the query or the cutoff alone is done once, when first needed.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "core/dtw/distance.hpp"
#include "core/nearest/prepared_distance.hpp"
#include "core/nearest/screen.hpp"

namespace timewarp {

using CornerSymbols = std::array<double, 2 * kCornerDepth>;

class PreparedDtw final : public PreparedDistance {
 public:
  // A forced method gets no bounds: it must run, and raise its errors.
  PreparedDtw(const CostOptions& costs, std::optional<std::int64_t> band,
              DtwMethod method = DtwMethod::automatic);

  void set_query(const Series& query, QuerySide side) override;
  double distance(const Series& other, double cutoff) override;
  [[nodiscard]] Stage last_stage() const override { return last_stage_; }

 private:
  void prepare_bounds();
  // The stage that puts the pair above the cutoff, or Stage::table if none does.
  Stage try_bounds(const Series& other, double cutoff);

  Scoring scoring_;
  std::optional<std::int64_t> band_;
  DtwMethod method_;
  Series query_;
  QuerySide side_ = QuerySide::first;
  Stage last_stage_ = Stage::table;
  DenseScratch dense_;

  // For the bounds, which take the query as the rows.
  bool bounds_are_ready_ = false;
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
