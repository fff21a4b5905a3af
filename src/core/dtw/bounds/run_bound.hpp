// envelope_bound() of lower_bounds.hpp for series that are too long to expand.
//
// The envelope changes only where a run of the rows enters or leaves the band, so the columns are
// crossed in stretches of equal cost. O(M + N) time and O(M) memory in the run counts.
#pragma once

#include <span>

#include "core/dtw/bounds/lower_bounds.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// The runs hold symbols, and `band` is Band::around() their lengths.
double run_envelope_bound(const GapCost& cost, std::span<const Run> rows,
                          std::span<const Run> columns, Band band);

}  // namespace timewarp
