// Method `blocks`: a BlockColumn moved along the text. O(kMN) time for whole costs.
#pragma once

#include <memory>

#include "core/search/scans/scan.hpp"

namespace timewarp {

// The pattern must outlive the scan.
std::unique_ptr<EndScan> make_block_scan(const Pattern& pattern);

}  // namespace timewarp
