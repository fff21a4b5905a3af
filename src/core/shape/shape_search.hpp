// The windows of a series that have the pattern's shape: both z-normalised, euclidean DTW.
//
// ShapeFilter rules most windows out. The rest are normalised and measured in float8, from their
// own elements alone, so equal windows have equal distances and the bits do not depend on the CPU
// or on the limit. O(n m radius) time at worst; the windows inside one run take O(1) in all. Memory
// is O(m) and the matches.
#pragma once

#include <cstdint>
#include <optional>

#include "core/dtw/dense/dense.hpp"
#include "core/search/match.hpp"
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
  void search_runs(const Series& series, WindowPicks& picks);
  void search_block(std::span<const double> elements, std::int64_t start, WindowPicks& picks);
  [[nodiscard]] std::int64_t length() const { return std::ssize(pattern_); }

  Scoring scoring_;
  Vector<double> pattern_;
  Band band_;
  ShapeFilter filter_;
  double flat_sum_ = 0;  // against a constant window, which is normalised to zeros
  Vector<double> elements_;
  Vector<double> window_;
  DenseScratch scratch_;
};

}  // namespace timewarp
