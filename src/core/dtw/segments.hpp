// A warping path as one segment for each pair of runs that it crosses.
#pragma once

#include <memory>

#include "core/dtw/table/path.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// Positions are 0-based and inclusive.
struct Segment {
  std::int64_t a_from;
  std::int64_t a_to;
  std::int64_t b_from;
  std::int64_t b_to;
  double cost;
};

// It takes the path a leg at a time, so long runs cost nothing more.
class Segments {
 public:
  Segments(std::unique_ptr<Alignment> path, const Series& a, const Series& b);

  std::optional<Segment> next();

 private:
  // Finds where the run at a position ends, for positions that never go back.
  struct RunEnds {
    SeriesReader reader;
    std::int64_t end = 0;

    std::int64_t at(std::int64_t position);
  };

  std::unique_ptr<Alignment> path_;
  RunEnds a_;
  RunEnds b_;
  std::optional<PathLeg> leg_;  // what is left of it
};

}  // namespace timewarp
