// Method `dense`: the cells of the band that a good path's sum can reach, on the vector kernel that
// suits them. At most O(cells) time, and O(m + n) memory.
#pragma once

#include <span>

#include "core/costs/scoring.hpp"
#include "core/dtw/dense/sweep.hpp"

namespace timewarp {

// Kept by the caller between calls, so that a scan does not allocate for each row.
struct DenseScratch {
  Vector<double> a;
  Vector<double> b;
  Column column;
  Vector<std::uint16_t> wholes;
};

// The cheapest path's sum, or any value above `limit` if it is above. Neither side is empty.
double dense_sum(const CellCost& cost, std::span<const double> a, std::span<const double> b,
                 Band band, double limit, DenseScratch& scratch);

// The same for stored series. Raises past_limit at once if their expansions would not fit.
double dense_sum(const Scoring& scoring, const Series& a, const Series& b, Band band, double limit,
                 DenseScratch& scratch);

}  // namespace timewarp
