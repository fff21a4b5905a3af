// The windows of a series that have the pattern's shape: both z-normalised, euclidean DTW.
//
// ShapeFilter rules most windows out. The rest are measured in float8, and get the bits of
// dtw(rle_znorm(pattern), rle_znorm(window), band), whatever the CPU or the limit. O(n m radius)
// time at worst; the windows inside one run take O(1) in all. Memory is O(m) and the matches.
//
// With several channels each is normalised by itself. No channel alone costs more than all do, so a
// window must pass the filter of each.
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
  double sum_of_channels(std::span<const double> window, double limit);
  void load_filters(std::span<const double> elements);
  [[nodiscard]] std::int64_t block_size() const { return filters_[0].block_size(); }

  void search_runs(const Series& series, WindowPicks& picks);
  void search_block(std::span<const double> elements, std::int64_t start, WindowPicks& picks);
  [[nodiscard]] std::int64_t length() const { return length_; }

  Scoring scoring_;
  OwnedSeries stored_pattern_;  // normalised
  std::int64_t length_;
  Vector<double> pattern_;  // its elements, if it has one channel
  std::optional<std::int64_t> radius_;
  Band band_;
  Vector<ShapeFilter> filters_;  // one a channel
  Series series_;                // the one that is being searched
  double flat_sum_ = 0;          // against a flat window, which is normalised to zeros
  Vector<double> elements_;
  Vector<Run> runs_;
  Vector<double> window_;
  DenseScratch scratch_;
};

}  // namespace timewarp
