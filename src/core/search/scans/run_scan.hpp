// Method `runs`: the run-length frontier with a free start. Near O(MN) time, for any costs.
#pragma once

#include <memory>

#include "core/search/scans/scan.hpp"

namespace timewarp {

// The pattern must outlive the scan.
std::unique_ptr<EndScan> make_run_scan(const Pattern& pattern);

}  // namespace timewarp
