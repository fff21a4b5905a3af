// Dense DTW for a band so narrow that a whole anti-diagonal fits in registers. The strips of
// sweep.hpp would spend most of their steps outside it. Same bits as the sweep; O(m + n) steps.
#pragma once

#include <optional>
#include <span>

#include "core/dtw/dense/sweep.hpp"

namespace timewarp {

// The table's last cell (any value above the limit if it is dead), or nothing if the band is too
// wide for this CPU's registers. The sweep has no free start. `scratch` takes a copy of each side.
std::optional<double> narrow_band_sum(const Sweep& sweep, std::span<const double> columns,
                                      Vector<double>& scratch);

}  // namespace timewarp
