// The k-DTW problem: every position where a substring within distance k of the pattern ends.
#pragma once

#include <cstdint>
#include <optional>

#include "core/search/searcher.hpp"

namespace timewarp {

// Consecutive ends with one distance. Both positions are 0-based and included.
struct EndRange {
  std::int64_t from;
  std::int64_t to;
  double distance;

  bool operator==(const EndRange&) const = default;
};

// Gives the ranges in order, and reads no more of the series than it must.
class EndRanges {
 public:
  // The searcher and the series' bytes must outlive it.
  EndRanges(Searcher& searcher, const Series& series, double k, SearchMethod method);
  EndRanges(const EndRanges&) = delete;
  EndRanges& operator=(const EndRanges&) = delete;

  std::optional<EndRange> next();

 private:
  // The next cells that are known to be equal.
  std::optional<EndRange> next_level();

  const Scoring& scoring_;
  Text text_;
  double limit_ = 0;
  EndScan* scan_ = nullptr;  // null once it has ended
  Vector<Ends> found_;
  std::size_t next_found_ = 0;
  std::int64_t used_ = 0;  // cells of found_[next_found_]
  std::optional<EndRange> waiting_;
};

}  // namespace timewarp
