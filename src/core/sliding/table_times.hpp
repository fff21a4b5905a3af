// How long a DifferenceTable takes, in nanoseconds, to set against estimate_times(). The constants
// are fixed, so that a choice never depends on the CPU.
#pragma once

#include "core/dtw/timing.hpp"
#include "core/sliding/difference_table.hpp"

namespace timewarp {

struct TableTimes {
  static constexpr double kNewCell = 8;
  static constexpr double kChangedCell = 7;
  // The share of the cells that an edit changes in a table of two random walks.
  static constexpr double kChangedByShift = 0.003;
  static constexpr double kChangedByEdit = 0.02;

  TableTimes(SeriesSize rows, SeriesSize columns)
      : bytes(DifferenceTable::bytes_for(rows.length, rows.runs, columns.length, columns.runs)),
        lengths(static_cast<double>(rows.length + columns.length)) {}

  [[nodiscard]] double cells() const { return bytes / 16; }
  [[nodiscard]] double build() const { return kNewCell * cells(); }
  // What an update of this many cells took.
  [[nodiscard]] double update(double changed) const { return 3 * lengths + kChangedCell * changed; }
  // What one is likely to take, if it changes this share of the cells.
  [[nodiscard]] double expected(double share) const {
    return update(2 * lengths + share * cells());
  }

  double bytes;
  double lengths;
};

}  // namespace timewarp
