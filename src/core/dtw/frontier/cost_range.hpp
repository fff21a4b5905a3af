// Which binary digits the costs of a table can have, found without visiting its cells.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/costs/cost_summary.hpp"
#include "core/costs/symbol_range.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

class CostRange {
 public:
  explicit CostRange(const CellCost& cost) : cost_(cost) {}

  // Covers the cost of any row against any column. Neither range is empty.
  [[nodiscard]] Digits digits(const SymbolRange& rows, const SymbolRange& columns) const;

  // No cost of `column` against a row is between 0 and this. `rows` is sorted.
  [[nodiscard]] double least_positive(std::span<const double> rows, double column) const;

 private:
  CellCost cost_;
};

}  // namespace timewarp
