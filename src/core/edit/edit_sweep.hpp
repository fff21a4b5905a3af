// The table of edit distance, from one column to a later one. If all operations cost the same it
// takes 64 cells a step, by Myers' bit-vector algorithm (1999); otherwise a vector of an
// anti-diagonal.
#pragma once

#include <span>

#include "core/edit/closed_costs.hpp"

namespace timewarp {

// The most that a sweep takes for each letter of its input, its column included.
inline int edit_sweep_bytes(const ClosedCosts& model) { return model.levenshtein ? 8 : 48; }

// The column before any letter of the target: entry i is the cost of deleting i letters.
Vector<double> first_edit_column(const ClosedCosts& model, std::span<const Letter> source);

// Turns a column into the one that follows the letters `target`, in the units of the model.
void advance_edit_column(const ClosedCosts& model, std::span<const Letter> source,
                         std::span<const Letter> target, std::span<double> column);

}  // namespace timewarp
