// Series of numbers mapped run by run, and channel by channel.
#pragma once

#include "core/series/builder.hpp"

namespace timewarp {

// Mean 0 and population deviation 1; zeros for a flat series (see normalization.hpp).
void znormalize(const Series& series, SeriesBuilder& out);

// The slope at each inner element, as in Keogh and Pazzani, "Derivative dynamic time warping"
// (2001).
void differentiate(const Series& series, SeriesBuilder& out);

// The nearest multiple of `step`; halfway values go to the even multiple.
void quantize(const Series& series, double step, SeriesBuilder& out);

}  // namespace timewarp
