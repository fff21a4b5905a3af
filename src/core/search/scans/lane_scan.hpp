// Method `dense` on integer lanes of 8 or 16 bits, for whole costs under a small limit.
//
// The pattern is cut into bands of rows that fit a few registers, and each band moves along the
// text an anti-diagonal at a time. The first band runs everywhere; a lower one runs only while it
// holds a cell within the limit, or is handed one from above. O(mn) time at worst, O(m) memory.
#pragma once

#include <memory>

#include "core/search/scans/lane_costs.hpp"
#include "core/search/scans/scan.hpp"

namespace timewarp {

enum class LaneWidth : std::uint8_t { byte, word };

// Null on a CPU without vectors. No cell within a limit that is used may be above the width's
// largest, and numbers of the text must be whole. The pattern must outlive the scan.
std::unique_ptr<EndScan> make_lane_scan(const Pattern& pattern, const LaneCosts& costs,
                                        LaneWidth width);

}  // namespace timewarp
