// A DTW table that follows edits of its second series, after Nishi, Nakashima, Inenaga, Bannai and
// Takeda, "Towards Efficient Interactive Computation of Dynamic Time Warping Distance" (2020).
//
// A cell holds its differences from the cells above and to the left, which an edit leaves alone in
// most of the table. A run of each series meet in a box. Differences cross a box unchanged along
// its diagonals, so only the borders of boxes are kept: Theta(mN + nM) memory for lengths m, n and
// run counts M, N. An edit anywhere, of one element or of whole runs, takes O(m + n + changed
// cells). Index arithmetic stands in for the paper's diagonal links.
//
// Costs are in fixed point, so differences add up to the same sum after any history of edits.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/series/series.hpp"
#include "core/sliding/column_pool.hpp"

namespace timewarp {

class DifferenceTable {
 public:
  // What the table will ever have to hold. It sets the unit of the fixed point.
  struct Capacity {
    double largest_cost;  // finite
    std::int64_t columns;
  };

  // A table with no columns. `rows` is not empty, and the matrix of `cost` outlives the table.
  DifferenceTable(const CellCost& cost, std::span<const Run> rows, Capacity capacity);

  // Puts `runs` in the place of `count` columns from `start` on. After an exception the table can
  // only be destroyed.
  void replace(std::int64_t start, std::int64_t count, std::span<const Run> runs);

  // The cheapest path's sum, or nothing if the fixed point is too coarse to vouch for it. There is
  // at least one column.
  [[nodiscard]] std::optional<double> sum() const;

  [[nodiscard]] std::int64_t columns() const { return columns_; }
  // Cells computed so far.
  [[nodiscard]] std::int64_t cells() const { return cells_; }

  // The most memory that a table of these lengths and run counts takes.
  static double bytes_for(std::int64_t rows, std::int64_t row_runs, std::int64_t columns,
                          std::int64_t column_runs);

 private:
  using Fixed = std::int64_t;
  using Indexes = Vector<std::int64_t>;  // ascending

  struct Differences {
    Fixed up;    // less the cell above; 0 in the first row
    Fixed left;  // less the cell to the left; 0 in the first column
  };

  // Where a column enters and leaves one box.
  struct Passage {
    Fixed top_up;
    Fixed bottom_left;
  };

  // The columns of one run: a stack of boxes.
  struct ColumnBlock {
    double symbol = 0;
    Differences* first = nullptr;  // from the pool
    Vector<Vector<Passage>> rest;  // by column after the first, then by box
    Vector<Differences> last;      // only `up` is kept; empty if `rest` is
    // An edit has cut, joined or made the block, and these columns of `rest` are new.
    bool reshaped = false;
    std::int64_t new_begin = 0;
    std::int64_t new_end = 0;

    [[nodiscard]] std::int64_t width() const { return std::ssize(rest) + 1; }
    [[nodiscard]] const Differences* right_border() const {
      return rest.empty() ? first : last.data();
    }
  };

  [[nodiscard]] Fixed cost_at(std::int64_t row, double symbol) const;

  std::int64_t split_at(std::int64_t position);
  void widen(ColumnBlock& block, std::int64_t columns);
  void join(std::int64_t index);

  void propagate(std::int64_t index);
  void compute_first(ColumnBlock& block, const Differences* before);
  void update_first(ColumnBlock& block, const Differences* before, const Differences* ahead);
  void update_rest(ColumnBlock& block);
  void add_reshaped_columns(const ColumnBlock& block, std::int64_t height);
  void update_box(ColumnBlock& block, std::int64_t box, std::span<const std::int64_t> rows);

  CellCost cost_;
  double scale_;
  mutable bool rounded_ = false;  // some cost was not a whole number of units
  Vector<double> rows_;
  Indexes box_tops_;  // then the number of rows
  Indexes box_of_row_;
  ColumnPool<Differences> pool_;
  Vector<ColumnBlock> blocks_;
  std::int64_t columns_ = 0;
  std::int64_t cells_ = 0;

  // Rows whose `up` changed in the column just updated, and in the one being updated.
  Indexes changed_rows_;
  Indexes next_rows_;
  Indexes found_rows_;  // room for every row
  // Columns of `rest` whose `left` changed above the box being updated, and at its bottom.
  Indexes changed_columns_;
  Indexes next_columns_;
};

// No cell of a table of these rows and columns costs more.
double largest_cost(const CellCost& cost, std::span<const Run> rows, std::span<const Run> columns);

}  // namespace timewarp
