// Method `runs`: the distance from a Frontier (see frontier.hpp). O(MN) block steps of amortised
// logarithmic time for M and N runs, and fewer under a band or a limit.
#pragma once

#include <span>

#include "core/dtw/frontier/frontier.hpp"

namespace timewarp {

// The cheapest path's sum, or infinity if it is above `limit` or overflows. Neither side is empty.
double runs_sum(const CellCost& cost, std::span<const Run> a, std::span<const Run> b,
                Band band = {}, double limit = kInfinity);

}  // namespace timewarp
