// Method `linear`: sums of 0 and 1 in O(M + N) time and memory (Gourdel et al., Lemma 1). Costs are
// whole, and at least 1 for unequal elements.
//
// With run lengths ignored, a path of sum 0 is an exact match. A path of sum 1 is a match of a
// prefix of the pattern, one cell of cost 1, and a match of a suffix. The longest prefix and suffix
// at every run of the text come from the Z algorithm, and leave O(1) places for that cell, except
// where the text alternates between two elements. There the two matches overlap, and the cell may
// be any run of length 1 in the overlap: the paper's proof looks only at its start.
#pragma once

#include <memory>

#include "core/search/scans/scan.hpp"

namespace timewarp {

inline constexpr double kLinearBytesARun = sizeof(Run) + 3 * sizeof(std::int32_t);

// For limits below 2, or a pattern whose sums all are. The pattern must outlive the scan.
std::unique_ptr<EndScan> make_linear_scan(const Pattern& pattern);

}  // namespace timewarp
