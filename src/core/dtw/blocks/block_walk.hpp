// Walks one column of blocks from the top down, and visits only those that a live cell enters.
//
// With a limit k, and unequal symbols that cost at least 1, live blocks lie within 2k of the main
// diagonal of blocks. So N runs take O(Nk) block steps (section 4 of Boneh et al.).
#pragma once

#include <cassert>
#include <cstdint>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/dtw/blocks/block.hpp"
#include "core/runtime/memory.hpp"
#include "core/series/run_lists.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// What stays the same from column to column.
struct BlockRows {
  BlockRows(const CellCost& cell_cost, std::span<const Run> runs, Band diagonals, bool free)
      : cost(cell_cost), band(diagonals), free_start(free), starts(starts_of(runs)) {
    assert(!runs.empty());
    symbols.reserve(runs.size());
    for (const Run& run : runs) {
      symbols.push_back(run.value);
      tick();
    }
  }

  [[nodiscard]] std::int64_t run_count() const { return std::ssize(symbols); }
  [[nodiscard]] std::int64_t length() const { return starts.back(); }

  CellCost cost;
  Band band;
  bool free_start;
  Vector<double> symbols;
  Vector<std::int64_t> starts;  // of each run, and then the end
};

// Takes `store` through the run that starts in column `j`. Returns false if the store gave up.
//
// A store holds the sums. It has these methods:
//
//   dead()         The value that stands for a dead cell.
//   entries()      One entry for each run of rows that is live in the last column, in order. It has
//                  the run's index, `run`, and the sum in its last row, `last`.
//   top_is_live()  Whether the last row of the latest block has a live cell.
//   start()        Begins a column of blocks.
//   step()         Computes a block that is in the band. It returns false to give the column up.
//   skip()         Passes over a block that is outside the band.
//   finish()       Ends the column, which becomes the one that entries() describes.
template <typename Store>
bool walk_blocks(const BlockRows& rows, std::int64_t j, Run run, Store& store) {
  const auto entries = store.entries();
  auto next = entries.begin();
  store.start(rows.free_start, run.length);
  auto corner = store.dead();
  if (rows.free_start || j == 0) corner = 0;
  for (std::int64_t row = 0; row < rows.run_count(); ++row) {
    if (!store.top_is_live() && corner == store.dead()) {
      if (next == entries.end()) break;
      row = next->run;
    }
    const auto* left = next != entries.end() && next->run == row ? &*next++ : nullptr;
    const std::int64_t i = rows.starts[row];
    const Block block(i, j, rows.starts[row + 1] - i, run.length, rows.band);
    if (block.outside_band()) {
      store.skip(left);
    } else if (!store.step(row, block, rows.cost(rows.symbols[row], run.value), corner, left)) {
      return false;
    }
    corner = left != nullptr ? left->last : store.dead();
  }
  store.finish();
  return true;
}

// The sum in the table's last row and column.
template <typename Store>
auto last_cell_of(const BlockRows& rows, const Store& store) {
  const auto entries = store.entries();
  const bool live = !entries.empty() && entries.back().run == rows.run_count() - 1;
  return live ? entries.back().last : store.dead();
}

}  // namespace timewarp
