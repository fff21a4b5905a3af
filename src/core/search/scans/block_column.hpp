// The table in blocks, one for each run of the pattern and each run of the text (Gourdel et al.,
// Theorem 1).
//
// Inside a block cells never fall, downward or to the right. With whole costs, the cells of one
// side that are within the limit k are therefore a staircase of at most k + 1 steps. A block's four
// sides follow from the sides that face it in O(k) time, so a search takes O(kMN) time and O(kM)
// memory however long the runs are. Blocks that no live cell touches are skipped.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/runtime/memory.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// The cells from the end of the step before up to `end`.
struct Stair {
  double sum;
  std::int64_t end;
};

// One side of a block. The cells after the last step are dead.
using Stairs = std::span<const Stair>;

// The right sides of the blocks under the text's latest run.
class BlockColumn {
 public:
  // Back to before the text's first run.
  void reset() {
    sides_.clear();
    side_ends_.clear();
  }

  // Crosses a run of the text and returns the last row under it, until the next call.
  // cost_of(row's value) is a whole number, or above the limit.
  template <typename CostOf>
  Stairs cross(std::span<const Run> rows, std::int64_t width, double limit, CostOf cost_of) {
    start_run(width);
    const std::size_t reached = side_ends_.size();
    std::size_t row = 0;
    for (; row < rows.size() && (row <= reached || !above_.empty()); ++row) {
      cross_block(row, rows[row].length, width, cost_of(rows[row].value), limit);
    }
    finish_run();
    return above_;
  }

 private:
  void start_run(std::int64_t width);
  void cross_block(std::size_t row, std::int64_t height, std::int64_t width, double cost,
                   double limit);
  void finish_run();

  // The side of block b is sides_ from side_ends_[b - 1] to side_ends_[b]; later ones are dead.
  Vector<Stair> sides_;
  Vector<std::size_t> side_ends_;
  Vector<Stair> next_sides_;
  Vector<std::size_t> next_side_ends_;
  Vector<Stair> above_;  // the bottom side of the block crossed last
  double corner_ = 0;    // the cell before above_
  Vector<Stair> top_;
  Vector<Stair> left_;
};

}  // namespace timewarp
