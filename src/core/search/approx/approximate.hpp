// An estimate of the best substring's distance under a true metric (Gourdel et al., Theorem 2,
// section 4 and appendix C). With L the longer length and sigma the number of distinct elements, it
// is never too low, is 0 only if the distance is, and is within O(L^epsilon log sigma) with high
// probability.
//
// The metric is embedded in log L random trees, and the lowest of their estimates is taken. On one
// tree, a gap test at some level merges the symbols that part below it, which leaves whole costs in
// units of that level's weight, and asks method blocks for a sum of at most k = L^(1 - epsilon). A
// binary search finds the lowest level that passes. Merging hid less than half a unit a cell, so
// that sum plus half a unit for each cell of a path is an upper bound; the level below failed, so
// the distance is above k / 2 units. Each test takes O(kMN) time.
#pragma once

#include <cstdint>

#include "core/search/scans/pattern.hpp"

namespace timewarp {

// Infinite for an empty series. Raises bad_argument unless 0 < epsilon < 1 and the costs are a
// metric on the elements that occur.
double approximate_best_distance(const Pattern& pattern, const Series& series, double epsilon,
                                 std::uint64_t seed);

}  // namespace timewarp
