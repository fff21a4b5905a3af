// Lower bounds on the cheapest path's sum, cheapest first.
//
// Each is at most the sum that any method computes, with no tolerance: it is already lowered by all
// that rounding could add to it or take from the path. Given a `limit`, a bound may stop as soon as
// it is above it, and what it returns is still a bound. Neither series is empty.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/costs/rounding.hpp"
#include "core/dtw/bounds/envelope.hpp"

namespace timewarp {

// The least that a symbol costs against any symbol of a range.
struct GapCost {
  explicit GapCost(const CellCost& cost);

  // Whether cost grows with the gap. If not, every symbol outside the range costs `step`.
  [[nodiscard]] bool grows() const { return rule != CellCost::Rule::mismatch; }

  double operator()(double symbol, double lowest, double highest) const {
    return step * CellCost{rule}(symbol, std::clamp(symbol, lowest, highest));
  }

  CellCost::Rule rule;  // never `table`
  double step = 1;
};

// How many elements at each end corner_bound() reads.
inline constexpr std::int64_t kCornerDepth = 3;

// A path crosses each of the first and the last few L-shaped layers of the table (after Kim, Park
// and Chu, 2001). O(1), under any band. Elements between the ends may be left out of `a` and `b`.
double corner_bound(const CellCost& cost, std::span<const double> a, std::span<const double> b);

// A path visits every column, at no less than that column's gap to the envelope of the rows
// (LB_Keogh). O(n).
double envelope_bound(const GapCost& cost, const Envelope& envelope,
                      std::span<const double> columns, double limit = kInfinity);

struct ProjectionScratch {
  Vector<double> projection;
  Envelope envelope;
};

// A path also visits every row. `envelope` is that of `rows` under `band`, and `first` is what
// envelope_bound() gave for it. If cost grows with the gap, the columns are moved into the envelope
// and the rows' gaps to those are added (LB_Improved: Lemire, 2009). Otherwise this is the larger
// of the two envelope bounds. It costs one envelope.
double projection_bound(const GapCost& cost, std::span<const double> rows, const Envelope& envelope,
                        std::span<const double> columns, Band band, double first, double limit,
                        ProjectionScratch& scratch);

}  // namespace timewarp
