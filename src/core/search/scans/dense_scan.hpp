// Method `dense` on float8 lanes, for any costs: the sweep of the DTW distance with a free start.
// It computes the rows of each column down to the last one within the limit. O(mn) time at worst,
// O(m) memory, and the bits of the plain recurrence.
#pragma once

#include <memory>

#include "core/search/scans/scan.hpp"

namespace timewarp {

// Raises past_limit if the pattern's expansion would not fit. The pattern must outlive the scan.
std::unique_ptr<EndScan> make_dense_scan(const Pattern& pattern);

}  // namespace timewarp
