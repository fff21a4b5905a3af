// The table of weighted edit distance, one anti-diagonal at a time, in vectors.
#pragma once

#include <span>

#include "core/eddc/cost_model.hpp"

namespace timewarp {

// The most that a sweep takes for each letter of its input, its column included.
inline constexpr int kEditSweepBytes = 6 * sizeof(double);

// The column before any letter of the target: entry i is the cost of deleting i letters.
Vector<double> first_edit_column(const CostModel& model, std::span<const Letter> source);

// Turns a column into the one that follows the letters `target`, in the units of the model.
void advance_edit_column(const CostModel& model, std::span<const Letter> source,
                         std::span<const Letter> target, std::span<double> column);

}  // namespace timewarp
