// The windows of a series that have the pattern's shape: both z-normalised, euclidean DTW.
//
// ShapeFilter rules most windows out. The rest are measured in float8, and get the bits of
// dtw(rle_znorm(pattern), rle_znorm(window), band), whatever the CPU or the limit. O(n m radius)
// time at worst; the windows inside one run take O(1) in all. Memory is O(m) and the matches.
#pragma once

#include <cstdint>
#include <optional>

#include "core/dtw/dense/dense.hpp"
#include "core/search/match.hpp"
#include "core/series/builder.hpp"
#include "core/shape/shape_filter.hpp"
#include "core/shape/window_picks.hpp"

namespace timewarp {

// A pattern prepared once for any number of series.
class ShapeSearcher {
 public:
  // The pattern is copied. It must be numbers, and not empty.
  ShapeSearcher(const Series& pattern, std::optional<std::int64_t> band);

  // Best first, without overlaps; ties go to the earlier window.
  Vector<Match> search(const Series& series, MatchQuota quota);

 private:
  double sum_of(std::span<const double> window, double limit);
  double sum_of_normal_runs(double limit);
  void search_runs(const Series& series, WindowPicks& picks);
  void search_block(std::span<const double> elements, std::int64_t start, WindowPicks& picks);
  [[nodiscard]] std::int64_t length() const { return std::ssize(pattern_); }

  Scoring scoring_;
  OwnedSeries stored_pattern_;  // normalised
  Vector<double> pattern_;
  std::optional<std::int64_t> radius_;
  Band band_;
  ShapeFilter filter_;
  double flat_sum_ = 0;  // against a flat window, which is normalised to zeros
  Vector<double> elements_;
  Vector<Run> runs_;
  Vector<double> window_;
  DenseScratch scratch_;
};

}  // namespace timewarp
