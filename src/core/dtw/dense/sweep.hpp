// The dense kernel: takes one column of a DTW table in, and gives a later one out.
//
//   D[i][j] = cost(rows[i-1], columns[j-1]) + min(D[i-1][j], D[i][j-1], D[i-1][j-1])
//
// Every cell is that one addition, so the bits are the same on every vector target, in either
// orientation, and however the columns are split between calls. O(cells) time, and no memory
// but for several channels, which go through wave.hpp.
#pragma once

#include <cstdint>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/dtw/table/band.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

// Column `index` of the table: cells[i] is D[i][index], for i from 0 to the number of rows.
// Cells outside rows `first` to `last` are infinite.
struct Column {
  Vector<double> cells;
  std::int64_t index = 0;
  std::int64_t first = 0;
  std::int64_t last = 0;

  // Makes this column 0: D[0][0] is 0 and the rest is infinite.
  void reset(std::int64_t rows) {
    refill(cells, rows + 1, kInfinity);
    cells[0] = 0;
    index = first = last = 0;
  }

  // No cell is within the limit, so none will be in any later column.
  [[nodiscard]] bool dead() const { return first > last; }

  // Leaves rows `from` to `to`, less the cells above `limit` at either end.
  void keep_live_rows(std::int64_t from, std::int64_t to, double limit) {
    for (; from <= to && cells[from] > limit; ++from) cells[from] = kInfinity;
    for (; from <= to && cells[to] > limit; --to) cells[to] = kInfinity;
    for (std::int64_t row = first; row < from && row <= last; ++row) cells[row] = kInfinity;
    for (std::int64_t row = std::max(to + 1, from); row <= last; ++row) cells[row] = kInfinity;
    first = from;
    last = to;
  }
};

struct Sweep {
  CellCost cost;                 // cost(row symbol, column symbol)
  std::span<const double> rows;  // not empty
  Band band = {};
  // Cells above the limit are dead: they may be skipped, and read as any value above it.
  double limit = kInfinity;
  // D[0][j] is 0 in every column, so a path may start anywhere. It needs an open band.
  bool free_start = false;
};

// Moves `column` on by `columns`. If `bottom` is given, it receives the last row's cell of each.
// Returns the cells that it computed, which include a few beyond each end of a strip.
std::int64_t advance(const Sweep& sweep, Column& column, std::span<const double> columns,
                     double* bottom = nullptr);

}  // namespace timewarp
