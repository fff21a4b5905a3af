// Method `borders`: the block step of block.hpp on a plain array with one sum for each diagonal.
// A block of h by w cells takes O(h + w) time, so the table takes O(mN + nM) for lengths m and n
// in M and N runs. Memory is one double for each diagonal of the band. After Froese, Jain, Rymar
// and Weller, as described by Boneh et al.
#pragma once

#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/dtw/table/band.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// The cheapest path's sum, or any value above `limit` if it is above. Neither side is empty, and
// the band is clipped to the table.
double borders_sum(const CellCost& cost, std::span<const Run> a, std::span<const Run> b, Band band,
                   double limit);

}  // namespace timewarp
