// Edit costs as plain arrays, and the distance by its definition.
#pragma once

#include "support/testing.hpp"

#include "core/eddc/distance.hpp"

namespace timewarp::testing {

// Over the letters "a", "b", ...; a letter that is not `named` costs what "*" says.
struct PlainCosts {
  EditCostTable table;
  std::vector<bool> named;
  Values ins, del, dup, cont;
  std::vector<Values> mut;
};

enum class CostStyle : std::uint8_t {
  integers,    // anything from 0 to 9
  decimals,    // tenths
  reals,       // no common unit
  large,       // integers that need 32-bit lanes
  repeat_map,  // integers that meet Constraint 1
};

PlainCosts pick_edit_costs(int letters, CostStyle style);
CostStyle pick_style();
// ins = del = 20, dup = cont = 1, mut = 5, each times `factor`.
EditCostTable repeat_map_costs(double factor = 1);

// The cheapest path from `source` to `target` among all strings of up to one more letter than the
// longer has, over the letters of both and those that the costs name.
double search_distance(const PlainCosts& costs, const Values& source, const Values& target,
                       bool with_copies = true);

double eddc_by(EddcMethod method, const EditCostTable& table, const Series& source,
               const Series& target);
// The methods that accept these costs, `auto` among them.
std::vector<EddcMethod> methods_for(const EditCostTable& table, const Series& source,
                                    const Series& target);

// `length` letters below `alphabet` from a fixed seed, in runs of exactly `run`.
OwnedSeries fixed_letters(std::int64_t length, int alphabet, int run, unsigned seed);

}  // namespace timewarp::testing
