// Edit costs as users write them:
// {"ins": 20, "del": 20, "dup": 1, "cont": {"a": 2, "*": 1}, "mut": {"a": {"b": 6}, "*": 9}}.
#pragma once

#include "core/costs/cost_table.hpp"

namespace timewarp {

// What one operation costs on each element.
struct ElementCosts {
  struct Entry {
    String name;
    double cost;
  };

  Vector<Entry> entries;
  double fallback = 1;
};

// As it is constructed, every operation costs 1.
struct EditCostTable {
  ElementCosts ins;
  ElementCosts del;
  ElementCosts dup;
  ElementCosts cont;
  CostTable mut;
  Vector<String> names;  // every element that any part names, with repeats
};

// Raises bad_argument, naming the key at fault.
EditCostTable parse_edit_costs(const JsonValue& costs);

}  // namespace timewarp
