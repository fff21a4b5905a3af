// The dense kernel in 16-bit lanes, for labels whose costs are whole and whose sums fit.
//
// A strip's columns are dealt out so that each lane has a stretch of them (Farrar, 2007), and the
// costs of each row symbol are laid out once a strip, so any table of costs is as fast as mismatch.
// A row is first crossed as if no path came into a lane from the lane before. What does come in is
// then passed along the lanes, and is made good while the next row reads this one (Daily, 2016).
#pragma once

#include <cstdint>
#include <span>

#include "core/dtw/dense/sweep.hpp"

namespace timewarp {

// As advance(), from column 0 and with the same bits, on whichever of the two kernels is faster.
// There is no free start. `space` is scratch.
void advance_from_start(const Sweep& sweep, Column& column, std::span<const double> columns,
                        Vector<std::uint16_t>& space);

}  // namespace timewarp
