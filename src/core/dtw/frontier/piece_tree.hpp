// The block step of block.hpp as a constant number of range operations (see lazy_rays.hpp), so that
// its time does not depend on how many pieces pass through the block.
#pragma once

#include <cstdint>
#include <span>
#include <tuple>

#include "core/dtw/frontier/lazy_rays.hpp"
#include "core/dtw/frontier/piece_list.hpp"

namespace timewarp {

// A store for walk_blocks(). Stretches run along the diagonals, so a last row starts at its
// stretch's low end, and a last column at its high end.
template <typename Int>
class PieceTree {
  using Rays = LazyRays<Int>;
  using Stretch = typename Rays::Stretch;

 public:
  struct Entry {
    std::int64_t run;
    Int first;
    Int last;
    Stretch stretch;
  };

  PieceTree(const PieceColumn<Int>& column, const FixedScale<Int>& scale) : scale_(scale) {
    for (const auto& entry : column.entries) {
      Stretch stretch = nullptr;
      for (const Ramp<Int>& ramp : column.edge(entry).ramps) {
        rays_.template grow<kLowEnd>(stretch, ramp.length, -ramp.slope);
      }
      column_.push_back({entry.run, entry.first, entry.last, stretch});
      tick(kStepWork<Int>);
    }
  }

  // Leaves the tree empty.
  void move_to(PieceColumn<Int>& column) {
    column.entries.clear();
    column.ramps.clear();
    for (const Entry& entry : column_) {
      const std::size_t begin = column.ramps.size();
      drain<kHighEnd>(entry.stretch, column.ramps);
      column.entries.push_back({entry.run, entry.first, entry.last, begin, column.ramps.size()});
      tick(kStepWork<Int>);
    }
    column_.clear();
  }

  // The last row of the column just finished, kept in `ramps`. Call it once after each column.
  Edge<Int> take_bottom(Vector<Ramp<Int>>& ramps) {
    ramps.clear();
    drain<kLowEnd>(std::exchange(top_, nullptr), ramps);
    return {top_first_, ramps};
  }

  [[nodiscard]] std::int64_t blocks_taken() const { return blocks_taken_; }

  static Int dead() { return kDead<Int>; }
  [[nodiscard]] std::span<const Entry> entries() const { return column_; }
  [[nodiscard]] bool top_is_live() const { return top_first_ != kDead<Int>; }

  void start(bool free_start, std::int64_t width) {
    next_.clear();
    top_first_ = free_start ? Int{0} : kDead<Int>;
    if (free_start && width > 1) rays_.template grow<kLowEnd>(top_, width - 1, 0);
  }

  void finish() { std::swap(column_, next_); }

  void skip(const Entry* left) {
    if (left != nullptr) rays_.discard(left->stretch);
    rays_.discard(std::exchange(top_, nullptr));
    top_first_ = kDead<Int>;
  }

  bool step(std::int64_t run, const Block& block, double cell_cost, const Int& corner,
            const Entry* left) {
    ++blocks_taken_;
    tick(16 * kStepWork<Int>);
    if (left != nullptr && column_.data() + column_.size() - left > 3) {
      Rays::prefetch(left[1].stretch, left[2].stretch, left[3].stretch);
    }
    const Int cost = scale_.cost(cell_cost);
    const Int left_first = left != nullptr ? left->first : kDead<Int>;
    const Int start = std::min(corner, std::min(top_first_, left_first));
    Stretch up = wave<kLowEnd>(top_, top_first_, start, block, cost);
    Stretch down = wave<kHighEnd>(left ? left->stretch : nullptr, left_first, start, block, cost);
    const Int bottom_first = start - Rays::rise(down) + cost * block.depth(block.low);
    const Int right_first = start + Rays::rise(up) + cost * block.depth(block.high);

    // The block's depth rises along `down`, is level along `middle`, and falls along `up`.
    Stretch middle = nullptr;
    const bool wide = block.exit >= block.entry;
    if (wide) {
      std::tie(middle, up) = rays_.split(up, block.exit - block.entry);
    } else {
      std::tie(down, middle) = rays_.split(down, block.exit - block.low);
    }
    Rays::tilt(down, cost);
    Rays::tilt(up, -cost);
    top_ = wide ? rays_.join(down, middle) : down;
    Stretch right = wide ? up : rays_.join(middle, up);

    top_first_ = block.has_bottom() ? scale_.live(bottom_first) : kDead<Int>;
    if (!top_is_live()) rays_.discard(std::exchange(top_, nullptr));
    if (block.has_right() && right_first <= scale_.limit) {
      const Int last = right_first - Rays::rise(right);
      next_.push_back(
          {run, right_first, block.has_bottom() ? scale_.live(last) : kDead<Int>, right});
    } else {
      rays_.discard(right);
    }
    return true;
  }

 private:
  // From an edge whose first cell is `first`, to the diagonals on one side of the block's entry.
  template <End From>
  Stretch wave(Stretch edge, const Int& first, const Int& start, const Block& block,
               const Int& cost) {
    const std::int64_t steps = From == kLowEnd ? block.high - block.entry : block.entry - block.low;
    const std::int64_t lead = steps > 0 && block.has_first_corner() && first != kDead<Int> ? 1 : 0;
    const std::int64_t spare = lead + Rays::length(edge) - steps;
    rays_.template drop<opposite(From)>(edge, spare);
    if (lead > 0) rays_.template grow<From>(edge, 1, first - start);
    rays_.template wave<From>(edge, cost);
    if (spare < 0) rays_.template grow<opposite(From)>(edge, -spare, -cost);
    return edge;
  }

  template <End From>
  void drain(Stretch stretch, Vector<Ramp<Int>>& ramps) {
    rays_.template drain<From>(stretch, [&](std::int64_t length, const Int& slope) {
      ramps.push_back({length, slope});
    });
  }

  FixedScale<Int> scale_;
  Rays rays_;
  Vector<Entry> column_;
  Vector<Entry> next_;
  Int top_first_ = kDead<Int>;
  Stretch top_ = nullptr;
  std::int64_t blocks_taken_ = 0;
};

}  // namespace timewarp
