// A frontier in one type of fixed-point number. It keeps its pieces in flat lists while they are
// few, and in trees otherwise.
//
// The lists give up on a column as soon as they have read more than a constant number of pieces a
// block. The trees are turned back into lists, which merges pieces, only after they have taken
// enough blocks to pay for that and for another try. So a block costs amortised logarithmic time.
#pragma once

#include <cstdint>
#include <memory>
#include <utility>

#include "core/dtw/blocks/block_walk.hpp"
#include "core/dtw/frontier/piece_list.hpp"
#include "core/dtw/frontier/piece_tree.hpp"

namespace timewarp {

template <typename Int>
class PieceFrontier {
 public:
  PieceFrontier(const BlockRows& rows, const FixedScale<Int>& scale, std::int64_t flat_pieces,
                PieceColumn<Int> column)
      : rows_(&rows), scale_(scale), list_(std::move(column), scale, flat_pieces) {}

  // Takes the run that starts in column `j`.
  void advance(std::int64_t j, Run run) {
    if (tree_ && tree_->blocks_taken() >= tree_blocks_) flatten();
    if (!tree_) {
      if (walk_blocks(*rows_, j, run, list_)) {
        bottom_ = list_.bottom();
        return;
      }
      tree_blocks_ = 4 * std::ssize(list_.column().used_ramps()) + list_.ramps_read();
      tree_ = std::make_unique<PieceTree<Int>>(list_.column(), scale_);
    }
    walk_blocks(*rows_, j, run, *tree_);
    bottom_ = tree_->take_bottom(bottom_ramps_);
  }

  [[nodiscard]] const Edge<Int>& bottom() const { return bottom_; }

  const PieceColumn<Int>& column() {
    if (tree_) flatten();
    return list_.column();
  }

  [[nodiscard]] bool empty() const {
    return tree_ ? tree_->entries().empty() : list_.entries().empty();
  }

  [[nodiscard]] double last_cell() const {
    const Int sum = tree_ ? last_cell_of(*rows_, *tree_) : last_cell_of(*rows_, list_);
    return sum == kDead<Int> ? kInfinity : from_fixed(sum, scale_.unit);
  }

 private:
  void flatten() {
    tree_->move_to(list_.column());
    tree_.reset();
  }

  const BlockRows* rows_;
  FixedScale<Int> scale_;
  PieceList<Int> list_;
  std::unique_ptr<PieceTree<Int>> tree_;  // while there is one, the list is out of date
  std::int64_t tree_blocks_ = 0;
  Edge<Int> bottom_;
  Vector<Ramp<Int>> bottom_ramps_;
};

}  // namespace timewarp
