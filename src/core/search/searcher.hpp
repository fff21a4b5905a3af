// A pattern prepared once for any number of series, and the choice of the method that scans them.
#pragma once

#include <memory>

#include "core/search/scan.hpp"

namespace timewarp {

class Searcher {
 public:
  // `scoring` was made for `pattern` and must outlive the searcher; the pattern is copied. An empty
  // pattern is bad_argument.
  Searcher(const Scoring& scoring, const Series& pattern) : pattern_(scoring, pattern) {}
  Searcher(const Searcher&) = delete;
  Searcher& operator=(const Searcher&) = delete;

  // The least distance between the pattern and a substring of `series`: infinite above `cutoff`, or
  // if the series is empty. The cutoff does not change the bits of a distance that it lets through.
  double best_distance(const Series& series, double cutoff = kInfinity);

 private:
  Pattern pattern_;
  std::unique_ptr<EndScan> scan_;
  Vector<Ends> found_;
};

}  // namespace timewarp
