// The block step of block.hpp on flat lists of linear pieces. It takes time in proportion to the
// pieces that enter the block, which on ordinary data are a handful.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/dtw/blocks/block.hpp"
#include "core/dtw/frontier/fixed_point.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

// The cells of a block's last row or column that are in the band, from the top left. If the ramps
// end early, the remaining cells are dead.
template <typename Int>
struct Edge {
  Int first = kDead<Int>;
  std::span<const Ramp<Int>> ramps;
};

// A table's last column: the edges of those runs of rows that have a live cell.
template <typename Int>
struct PieceColumn {
  struct Entry {
    std::int64_t run;
    Int first;
    Int last;  // dead unless the run's last row is live
    std::size_t begin;
    std::size_t end;
  };

  [[nodiscard]] Edge<Int> edge(const Entry& entry) const {
    return {entry.first, {ramps.data() + entry.begin, ramps.data() + entry.end}};
  }
  [[nodiscard]] std::span<const Ramp<Int>> used_ramps() const {
    return {ramps.data(), entries.empty() ? 0 : entries.back().end};
  }

  Vector<Entry> entries;
  Vector<Ramp<Int>> ramps;  // may have room to spare after the last entry's
};

template <typename T>
[[gnu::noinline]] void grow_to(Vector<T>& items, std::size_t count) {
  items.reserve(count);
  while (items.size() < count) {
    const std::size_t step = std::min<std::size_t>(count - items.size(), 4096);
    items.resize(items.size() + step);
    tick(static_cast<std::int64_t>(step * sizeof(T) / 8));
  }
}

// Gives `items` at least `count` elements, by doubling.
template <typename T>
T* room_for(Vector<T>& items, std::size_t count) {
  if (items.size() < count) [[unlikely]]
    grow_to(items, 2 * count);
  return items.data();
}

// One wave: copies ramps so that no cell is more than `cost` above the one before.
template <typename Int>
class PieceWave {
 public:
  // The ramps that a wave over `edge` can write.
  static std::size_t room(const Edge<Int>& edge) { return 2 * edge.ramps.size() + 4; }

  // Covers `length` cells after one of sum `start`. That one is the edge's first cell or, if
  // `from_corner`, comes just before it.
  [[gnu::always_inline]] PieceWave(const Int& start, const Edge<Int>& edge, bool from_corner,
                                   std::int64_t length, const Int& cost, Ramp<Int>* out)
      : cost_(cost), begin_(out), end_(out), last_(start + cost * length) {
    if (from_corner && length > 0 && edge.first != kDead<Int>) {
      take(1, edge.first - start);
      --length;
    }
    for (const Ramp<Int>& ramp : edge.ramps) {
      if (length == 0) break;
      const std::int64_t taken = std::min(ramp.length, length);
      take(taken, ramp.slope);
      length -= taken;
    }
    ray_ += length;
    end_ray();
  }

  // The sum in the last cell that the wave covered.
  [[nodiscard]] const Int& last() const { return last_; }

  // Moves the last `length` cells round the block's corner: in reverse, and each one cell deeper
  // in the block than the one before. Adds their rise to `sum`.
  [[gnu::always_inline]] Ramp<Int>* turn(std::int64_t length, Ramp<Int>* out, Int& sum) {
    const Int cost = cost_;
    Int rise = 0;
    Ramp<Int>* end = end_;
    while (length > 0) {
      Ramp<Int> ramp = end[-1];
      if (ramp.length > length) {
        end[-1].length -= length;
        ramp.length = length;
      } else {
        --end;
      }
      *out++ = {ramp.length, cost - ramp.slope};
      rise += (cost - ramp.slope) * ramp.length;
      length -= ramp.length;
    }
    end_ = end;
    sum += rise;
    return out;
  }

  // Copies the cells that did not turn; they cross the block at its full depth.
  Ramp<Int>* cross(Ramp<Int>* out) const { return std::copy(begin_, end_, out); }

 private:
  [[gnu::always_inline]] void take(std::int64_t length, const Int& slope) {
    const Int margin = cost_ - slope;
    const Int excess = excess_ - margin * length;
    if (excess >= 0) {
      excess_ = excess;
      ray_ += length;
      return;
    }
    last_ += excess;
    if (excess_ > 0) {
      // The ray meets this ramp, perhaps between two cells.
      const std::int64_t under = static_cast<std::int64_t>(quotient(excess_, margin));
      excess_ -= margin * under;
      ray_ += under;
      length -= under;
      end_ray();
      if (excess_ > 0) {
        *end_++ = {1, slope + excess_};
        excess_ = 0;
        if (--length == 0) return;
      }
    } else {
      end_ray();
    }
    if (end_ != begin_ && end_[-1].slope == slope) {
      end_[-1].length += length;
    } else {
      *end_++ = {length, slope};
    }
  }

  [[gnu::always_inline]] void end_ray() {
    if (ray_ > 0) *end_++ = {ray_, cost_};
    ray_ = 0;
  }

  Int cost_;
  Ramp<Int>* begin_;
  Ramp<Int>* end_;
  Int last_;
  std::int64_t ray_ = 0;  // cells of slope cost_ that are not written yet
  Int excess_ = 0;        // how far the input is above the output
};

// A store for walk_blocks(). It gives up on a column, and leaves the last one as it was, once more
// than `most_ramps` ramps have entered each block on average.
template <typename Int>
class PieceList {
 public:
  using Entry = typename PieceColumn<Int>::Entry;

  PieceList(PieceColumn<Int> column, const FixedScale<Int>& scale, std::int64_t most_ramps)
      : column_(std::move(column)), scale_(scale), most_ramps_(most_ramps) {}

  static Int dead() { return kDead<Int>; }
  PieceColumn<Int>& column() { return column_; }
  [[nodiscard]] std::span<const Entry> entries() const { return column_.entries; }
  // The last row of the latest block.
  [[nodiscard]] const Edge<Int>& bottom() const { return top_; }
  [[nodiscard]] bool top_is_live() const { return top_.first != kDead<Int>; }
  // The ramps that have entered the blocks of this column.
  [[nodiscard]] std::int64_t ramps_read() const { return ramps_read_; }

  void start(bool free_start, std::int64_t width) {
    next_.entries.clear();
    ramps_read_ = 0;
    ramps_allowed_ = most_ramps_ * (std::ssize(column_.entries) + 4);
    top_ = {};
    if (!free_start) return;
    *room_for(top_ramps_, 1) = {width - 1, 0};
    top_ = {0, {top_ramps_.data(), width > 1 ? 1U : 0U}};
  }

  void finish() { std::swap(column_, next_); }

  // Passes over a block that is outside the band.
  void skip(const Entry* /*left*/) { top_ = {}; }

  [[gnu::always_inline]] bool step(std::int64_t run, const Block& block, double cell_cost,
                                   const Int& corner, const Entry* left_entry) {
    const Edge<Int> left = left_entry != nullptr ? column_.edge(*left_entry) : Edge<Int>();
    const auto ramps = std::ssize(top_.ramps) + std::ssize(left.ramps);
    ramps_read_ += ramps;
    if (left_entry == nullptr) ramps_allowed_ += most_ramps_;
    if (ramps_read_ > ramps_allowed_) return false;
    tick(kStepWork<Int> * (ramps + 4));
    const Int cost = scale_.cost(cell_cost);

    const std::size_t room = PieceWave<Int>::room(top_) + PieceWave<Int>::room(left);
    Ramp<Int>* const waves = room_for(waves_, room);
    const Int start = std::min(corner, std::min(top_.first, left.first));
    PieceWave<Int> up(start, top_, block.has_first_corner(), block.high - block.entry, cost, waves);
    PieceWave<Int> down(start, left, block.has_first_corner(), block.entry - block.low, cost,
                        waves + PieceWave<Int>::room(top_));

    const std::size_t used = next_.used_ramps().size();
    Ramp<Int>* const bottom = room_for(top_ramps_, room);
    Ramp<Int>* const right = room_for(next_.ramps, used + room) + used;
    const Int bottom_first = down.last() + cost * block.depth(block.low);
    const Int right_first = up.last() + cost * block.depth(block.high);
    Int along_bottom = bottom_first;
    Int along_right = right_first;
    const auto [inner_low, inner_high] = std::minmax(block.entry, block.exit);
    Ramp<Int>* bottom_end = down.turn(inner_low - block.low, bottom, along_bottom);
    Ramp<Int>* right_end = up.turn(block.high - inner_high, right, along_right);
    const bool wide = block.exit >= block.entry;
    if (wide) {
      bottom_end = up.cross(bottom_end);
    } else {
      right_end = down.cross(right_end);
    }

    top_ = block.has_bottom() && bottom_first <= scale_.limit
               ? Edge<Int>{bottom_first, {bottom, bottom_end}}
               : Edge<Int>();
    if (block.has_right() && right_first <= scale_.limit) {
      const Int& last = wide ? along_right : along_bottom;
      next_.entries.push_back({run, right_first,
                               block.has_bottom() ? scale_.live(last) : kDead<Int>, used,
                               used + (right_end - right)});
    }
    return true;
  }

 private:
  PieceColumn<Int> column_;
  FixedScale<Int> scale_;
  std::int64_t most_ramps_;
  PieceColumn<Int> next_;
  Edge<Int> top_;
  Vector<Ramp<Int>> top_ramps_;
  Vector<Ramp<Int>> waves_;
  std::int64_t ramps_read_ = 0;
  std::int64_t ramps_allowed_ = 0;
};

}  // namespace timewarp
