// An upper bound on a table's sum from its runs, for the methods on runs to use as their limit.
//
// A path goes from the last cell of one block to that of a neighbour. Only the blocks near the
// cheapest of each column are tried, so it takes O(M + N) time, and more only where the sum that it
// finds would leave far more blocks live. The table then takes O(Nk) block steps for a distance k,
// as in section 4 of Boneh et al., without being given k.
#pragma once

#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/dtw/table/band.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// No higher than `limit`, and not below what any method gives unless `limit` is.
double scouted_run_limit(const CellCost& cost, std::span<const Run> a, std::span<const Run> b,
                         Band band, double limit);

}  // namespace timewarp
