// How far down a search's table cells stay within a limit, judged from a few stretches of the text.
//
// Each stretch is crossed with one cell for each pair of runs, which pays for the whole block. That
// is close enough to choose a method by. O(1) columns a stretch, each as deep as it is live.
#pragma once

#include "core/costs/text.hpp"
#include "core/search/scans/pattern.hpp"

namespace timewarp {

// The mean number of the pattern's runs that are live in a column. The text is not empty.
double sample_live_runs(const Pattern& pattern, Text& text, double limit, int stretches);

// What one stretch takes in nanoseconds, if so many runs are live.
double time_of_a_stretch(double live_runs);

}  // namespace timewarp
