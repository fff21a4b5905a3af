// How long a DifferenceTable takes, in nanoseconds, to set against estimate_times().
#pragma once

#include "core/costs/step_times.hpp"
#include "core/dtw/timing.hpp"
#include "core/sliding/difference_table.hpp"

namespace timewarp {

struct TableTimes {
  // The share of the cells that an edit changes in a table of two random walks.
  static constexpr double kChangedByShift = 0.003;
  static constexpr double kChangedByEdit = 0.02;

  TableTimes(SeriesSize rows, SeriesSize columns)
      : bytes(DifferenceTable::bytes_for(rows.length, rows.runs, columns.length, columns.runs)),
        lengths(static_cast<double>(rows.length + columns.length)) {}

  [[nodiscard]] double cells() const { return bytes / 16; }
  [[nodiscard]] double build() const { return step_time::kNewDifference * cells(); }
  // What an update of this many cells took.
  [[nodiscard]] double update(double changed) const {
    return step_time::kDifferenceLine * lengths + step_time::kChangedDifference * changed;
  }
  // What one is likely to take, if it changes this share of the cells.
  [[nodiscard]] double expected(double share) const {
    return update(2 * lengths + share * cells());
  }

  double bytes;
  double lengths;
};

}  // namespace timewarp
