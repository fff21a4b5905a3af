#include "core/dtw/blocks/borders.hpp"

#include <cassert>

#include "core/costs/rounding.hpp"
#include "core/dtw/blocks/block_walk.hpp"

namespace timewarp {
namespace {

// One wave and its additions, on the `count` diagonals to one side of a block's entry. The k-th has
// min(depth, reach - k) cells in the block. Nothing is subtracted from a sum, and every cell is the
// same expression whatever was skipped, so a limit changes no bit. Without `live`, the array holds
// nothing for these diagonals.
template <std::int64_t Direction>
[[gnu::always_inline]] inline void spread(double* cell, std::int64_t count, double sum, double cost,
                                          double depth, double reach, bool live) {
  while (count > 0) {
    std::int64_t part = std::min(count, kPollInterval);
    count -= part;
    tick(part);
    if (!live) std::fill_n(Direction > 0 ? cell + 1 : cell - part, part, kInfinity);
    // Two diagonals a step halve the chain of dependent additions.
    for (; part >= 2; part -= 2, cell += 2 * Direction) {
      const double near = std::min(cell[Direction], sum + cost);
      sum = std::min(std::min(cell[2 * Direction], cell[Direction] + cost), sum + 2 * cost);
      cell[Direction] = near + cost * std::min(depth, reach - 1);
      reach -= 2;
      cell[2 * Direction] = sum + cost * std::min(depth, reach);
    }
    static_assert(kPollInterval % 2 == 0, "only the last part is odd");
    if (part == 1) {
      cell[Direction] = std::min(cell[Direction], sum + cost) + cost * std::min(depth, reach - 1);
    }
  }
}

// A store for walk_blocks().
class DiagonalArray {
 public:
  struct Entry {
    std::int64_t run;
    double first;
    double last;
  };

  // Rounding can leave a cell of a border slightly below the first. Borders are dropped by their
  // first cell, so the limit gets a margin.
  DiagonalArray(Band band, double limit)
      : sums_(filled(band.width(), kInfinity)),
        lowest_(band.low),
        limit_(std::min(limit * rounding::kBetweenOrders, std::numeric_limits<double>::max())) {}

  static double dead() { return kInfinity; }
  [[nodiscard]] std::span<const Entry> entries() const { return column_; }
  [[nodiscard]] bool top_is_live() const { return top_first_ != kInfinity; }

  void start(bool /*free_start*/, std::int64_t /*width*/) {
    next_.clear();
    top_first_ = kInfinity;
  }
  void finish() { std::swap(column_, next_); }
  void skip(const Entry* /*left*/) { top_first_ = kInfinity; }

  bool step(std::int64_t run, const Block& block, double cost, double corner, const Entry* left) {
    const double start = std::min({corner, top_first_, left != nullptr ? left->first : kInfinity});
    const auto depth = static_cast<double>(std::min(block.height, block.width));
    const std::int64_t offset = block.entry - block.first_corner;
    double* const entry = &at(block.entry);
    spread<1>(entry, block.high - block.entry, start, cost, depth,
              static_cast<double>(block.width - offset), top_is_live());
    spread<-1>(entry, block.entry - block.low, start, cost, depth,
               static_cast<double>(block.height + offset), left != nullptr);
    *entry = start + cost * static_cast<double>(block.depth(block.entry));
    tick(2);

    top_first_ = block.has_bottom() ? live(at(block.low)) : kInfinity;
    if (block.has_right() && at(block.high) <= limit_) {
      next_.push_back({run, at(block.high), block.has_bottom() ? live(at(block.exit)) : kInfinity});
    }
    return true;
  }

 private:
  double& at(std::int64_t diagonal) { return sums_[diagonal - lowest_]; }
  [[nodiscard]] double live(double sum) const { return sum <= limit_ ? sum : kInfinity; }

  Vector<double> sums_;
  std::int64_t lowest_;
  double limit_;
  double top_first_ = kInfinity;
  Vector<Entry> column_;
  Vector<Entry> next_;
};

}  // namespace

double borders_sum(const CellCost& cost, std::span<const Run> a, std::span<const Run> b, Band band,
                   double limit) {
  assert(!a.empty() && !b.empty());
  assert(band.low > -total_length(a) && band.high < total_length(b));

  if (a.size() > b.size()) return borders_sum(cost.transposed(), b, a, band.transposed(), limit);
  const BlockRows rows(cost, a, band, false);
  DiagonalArray array(band, limit);
  std::int64_t j = 0;
  for (const Run& run : b) {
    walk_blocks(rows, j, run, array);
    if (array.entries().empty()) break;
    j += run.length;
  }
  return last_cell_of(rows, array);
}

}  // namespace timewarp
