// DTW under a cutoff, for many pairs in turn: lower bounds, cheapest first, and only then the table
// (after Rakthanmanon et al., "Searching and mining trillions of time series subsequences", 2012).
//
// The result has the bits of dtw_distance(). While one side stays the same from call to call, its
// envelope is built once.
#pragma once

#include <span>

#include "core/dtw/distance.hpp"
#include "core/nearest/screen.hpp"

namespace timewarp {

class Cascade {
 public:
  // A forced method gets no bounds: it must run, and raise its errors.
  double distance(const Scoring& scoring, const Series& a, const Series& b,
                  const DtwOptions& options);

  // Where the last call ended.
  [[nodiscard]] Stage last_stage() const { return last_stage_; }

 private:
  // These return the stage that puts the pair above the cutoff, or Stage::table if none does.
  Stage try_bounds(const Scoring& scoring, const Series& a, const Series& b,
                   const DtwOptions& options);
  Stage try_elements(const GapCost& cost, std::span<const double> a, std::span<const double> b,
                     Band band, double limit);

  Stage last_stage_ = Stage::table;
  DenseScratch dense_;
  Screen screen_;  // holds the side that is expected to come again
  bool query_is_b_ = false;
};

}  // namespace timewarp
