// Methods matrix and runs: both stages as min-plus products of tiles, in the narrowest exact lanes.
// Like every method they return a sum in the units of the alphabet's costs.
#pragma once

#include "core/eddc/tiles/first_stages.hpp"

namespace timewarp {

// Algorithm 2 of Pinhas et al.: O(letters (m + n)^3) time and O(letters (m + n)^2) memory.
double matrix_sum(const Alphabet& alphabet, StageString source, StageString target,
                  FirstStageCache& cache);

// Algorithms 3 and 4, for costs that meet Constraint 1. Segments then start only where runs do, or
// hold one letter, so the products run over runs. With M and N runs it takes
// O(letters (m n + M^2 n + N^2 m + M^3 + N^3)) time and O(letters (M n + N m + M^2 + N^2)) memory.
double eddc_runs_sum(const Alphabet& alphabet, LetterRuns source, LetterRuns target,
                     FirstStageCache& cache);

}  // namespace timewarp
