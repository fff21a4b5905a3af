// An upper bound on a table's sum, for it to use as its limit: the cost of one good path.
//
// A scout crosses the table in a narrow band that follows the least cell of each strip. On series
// that are alike its path is near the best, and the table then costs O(n) times the cells that its
// sum can reach. If that reach is far wider than the band, a wider scout follows. All together they
// take a few hundredths of a table's time.
#pragma once

#include <span>

#include "core/dtw/dense/sweep.hpp"

namespace timewarp {

// No higher than the sweep's limit, and not below its sum unless that limit is. `column` is
// scratch. The band is clipped to the table, and there is no free start.
double scouted_limit(const Sweep& sweep, std::span<const double> columns, Column& column);

}  // namespace timewarp
