// Methods basic and discrete: the recurrences of growth_table.hpp and prefix_table.hpp, one column
// at a time on plain tables of doubles. Both return a sum in the units of the alphabet's costs, and
// take O(letters (m + n)^2) memory besides look-up tables.
#pragma once

#include <span>

#include "core/edit/alphabet.hpp"

namespace timewarp {

// Algorithm 1 of Pinhas et al., with every minimum taken term by term: O(letters (m + n)^3) time.
double basic_sum(const Alphabet& alphabet, std::span<const LetterRun> source,
                 std::span<const LetterRun> target);

// The paper's algorithm for integer costs. A column is a product of a matrix and a vector, and
// lookup_product.hpp takes q^2 of its terms at a time: O(letters (m + n)^3 / log^2 (m + n)) time.
double discrete_sum(const Alphabet& alphabet, std::span<const LetterRun> source,
                    std::span<const LetterRun> target);

}  // namespace timewarp
