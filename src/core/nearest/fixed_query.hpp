// The cascade of cascade.hpp for a scan in which only one series and the cutoff change.
//
// Most rows of a scan are dropped within a few cache lines, so checking and preparing the arguments
// would take as long as the bounds. Here that is done once. It covers numbers under a metric.
#pragma once

#include <cstdint>
#include <optional>

#include "core/dtw/distance.hpp"
#include "core/nearest/screen.hpp"
#include "core/series/builder.hpp"

namespace timewarp {

class FixedQuery {
 public:
  // `scoring` and `options` have passed dtw_distance() with `query` on one side.
  static bool covers(const Scoring& scoring, const Series& query, const DtwOptions& options);

  // Keeps no reference to any argument. Under a metric, the Scoring of any first series of numbers
  // serves, and costs are the same either way round.
  FixedQuery(Scoring scoring, const Series& query, bool query_is_first,
             std::optional<std::int64_t> band);

  // What dtw_distance() gives, or nothing if this series or cutoff needs the general way.
  std::optional<double> distance(const Series& other, double cutoff);

  [[nodiscard]] Stage last_stage() const { return last_stage_; }

 private:
  Scoring scoring_;
  CellCost cell_;
  GapCost gap_;
  OwnedSeries stored_query_;
  Series query_;
  bool query_is_first_;
  std::optional<std::int64_t> band_;

  double cutoff_ = 0;
  double limit_;                    // for cutoff_
  std::int64_t suited_length_ = 0;  // a plain series up to this long suits the screen
  Stage last_stage_ = Stage::table;
  Screen screen_;
  DenseScratch dense_;
};

}  // namespace timewarp
