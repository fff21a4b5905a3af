// A frontier in one type of fixed-point number: walks each column of blocks, and visits only those
// that a live cell enters.
//
// With a limit k and unequal symbols costing at least 1, live blocks lie within 2k of the main
// diagonal of blocks, so N runs take O(Nk) block steps (section 4 of Boneh et al.).
#pragma once

#include <cstdint>
#include <utility>

#include "core/dtw/frontier.hpp"
#include "core/dtw/piece_list.hpp"

namespace timewarp {

// What stays the same while a frontier advances.
struct BlockRows {
  [[nodiscard]] std::int64_t run_count() const { return std::ssize(symbols); }
  [[nodiscard]] std::int64_t length() const { return starts.back(); }

  CellCost cost;
  FrontierOptions options;
  Vector<double> symbols;
  Vector<std::int64_t> starts;  // of each run, and then the end
};

template <typename Int>
class BlockSweep {
 public:
  using Number = Int;

  BlockSweep(const BlockRows& rows, int unit, PieceColumn<Int> column) : rows_(&rows), unit_(unit) {
    list_.column() = std::move(column);
    // The margin keeps every sum that rounds to a double within the limit.
    const double limit = rows.options.limit * (1 + 0x1p-40);
    const bool fits = limit == 0 || Binary(limit).top() - unit < kSumBits<Int>;
    limit_ = fits ? to_fixed<Int>(limit, unit) : kDead<Int> - 1;
  }

  // Takes the run that starts in column `j`.
  void advance(std::int64_t j, Run run) { walk(list_, j, run); }

  [[nodiscard]] const Edge<Int>& bottom() const { return list_.bottom(); }
  PieceColumn<Int>& column() { return list_.column(); }
  [[nodiscard]] bool empty() const { return list_.entries().empty(); }

  [[nodiscard]] Int last_cell() const {
    const auto entries = list_.entries();
    if (entries.empty() || entries.back().run != rows_->run_count() - 1) return kDead<Int>;
    return entries.back().last;
  }

 private:
  template <typename Store>
  void walk(Store& store, std::int64_t j, Run run) {
    const BlockRows& rows = *rows_;
    const auto entries = store.entries();
    auto next = entries.begin();
    store.start(rows.options.free_start, j, run.length);
    Int corner = rows.options.free_start || j == 0 ? Int{0} : kDead<Int>;
    for (std::int64_t row = 0; row < rows.run_count(); ++row) {
      if (corner == kDead<Int> && !store.top_is_live()) {
        if (next == entries.end()) break;
        row = next->run;
      }
      const auto* left = next != entries.end() && next->run == row ? &*next++ : nullptr;
      const std::int64_t i = rows.starts[row];
      const Block block(i, j, rows.starts[row + 1] - i, run.length, rows.options.band);
      if (block.outside_band()) {
        store.skip(left);
      } else {
        const Int cost = to_fixed<Int>(rows.cost(rows.symbols[row], run.value), unit_);
        store.step(row, block, cost, corner, left, limit_);
      }
      corner = left != nullptr ? left->last : kDead<Int>;
    }
    store.finish();
  }

  const BlockRows* rows_;
  int unit_;
  Int limit_;
  PieceList<Int> list_;
};

}  // namespace timewarp
