// Edit distance with insertions, deletions and mutations alone, on closed costs: O(mn) time and
// O(m + n) memory.
//
// What the two series share at either end is dropped first, and a run longer than the other series
// is cut down to that length, since the rest of it can only be inserted or deleted.
#pragma once

#include <span>

#include "core/edit/alphabet.hpp"

namespace timewarp {

double edit_distance(EditCosts& costs, const Series& source, const Series& target);

// The same in the units of the alphabet's costs.
double edit_sum(const Alphabet& alphabet, LetterRuns source, LetterRuns target);

// Removes what both start with and what both end with. Returns the length of the first.
std::int64_t trim_shared_ends(LetterRuns& source, LetterRuns& target);

}  // namespace timewarp
