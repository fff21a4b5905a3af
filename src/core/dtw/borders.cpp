#include "core/dtw/borders.hpp"

#include "core/dtw/block_walk.hpp"

namespace timewarp {
namespace {

// Rounding can leave a cell of a border slightly below the first. Borders are dropped by their
// first cell, so only well above the limit.
constexpr double kBorderMargin = 1 + 1e-5;

// One wave and its additions, from a block's entry towards one end of its diagonals. Nothing is
// subtracted, and every cell is the same expression whatever was skipped, so a limit changes no
// bit.
template <int Direction>
class BorderWave {
 public:
  BorderWave(double* entry, double start, double cost) : cell_(entry), sum_(start), cost_(cost) {}

  // Goes on by `count` diagonals. The first has `depth` cells in the block, and each later one
  // `taper` fewer. Without `live`, the array holds nothing for them.
  void spread(std::int64_t count, std::int64_t depth, double taper, bool live) {
    auto cells = static_cast<double>(depth);
    while (count > 0) {
      const std::int64_t part = std::min(count, kPollInterval);
      if (!live) std::fill_n(Direction > 0 ? cell_ + 1 : cell_ - part, part, kInfinity);
      spread_part(part, cells, taper);
      count -= part;
      tick(part);
    }
  }

 private:
  void spread_part(std::int64_t count, double& cells, double taper) {
    const double cost = cost_;
    double* cell = cell_;
    double sum = sum_;
    // Two diagonals a step halve the chain of dependent additions.
    for (; count >= 2; count -= 2, cell += 2 * Direction) {
      const double near = std::min(cell[Direction], sum + cost);
      sum = std::min(std::min(cell[2 * Direction], cell[Direction] + cost), sum + 2 * cost);
      cell[Direction] = near + cost * cells;
      cell[2 * Direction] = sum + cost * (cells - taper);
      cells -= 2 * taper;
    }
    if (count == 1) {
      cell += Direction;
      sum = std::min(*cell, sum + cost);
      *cell = sum + cost * cells;
      cells -= taper;
    }
    cell_ = cell;
    sum_ = sum;
  }

  double* cell_;
  double sum_;
  double cost_;
};

// A store for walk_blocks().
class DiagonalArray {
 public:
  struct Entry {
    std::int64_t run;
    double first;
    double last;
  };

  DiagonalArray(Band band, double limit)
      : sums_(filled(band.width(), kInfinity)),
        lowest_(band.low),
        limit_(std::min(limit * kBorderMargin, std::numeric_limits<double>::max())) {}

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
    const auto [inner_low, inner_high] = std::minmax(block.entry, block.exit);
    const std::int64_t depth = block.depth(block.entry);
    BorderWave<1> up(&at(block.entry), start, cost);
    up.spread(inner_high - block.entry, depth, 0, top_is_live());
    up.spread(block.high - inner_high, block.depth(inner_high) - 1, 1, top_is_live());
    BorderWave<-1> down(&at(block.entry), start, cost);
    down.spread(block.entry - inner_low, depth, 0, left != nullptr);
    down.spread(inner_low - block.low, block.depth(inner_low) - 1, 1, left != nullptr);
    at(block.entry) = start + cost * static_cast<double>(depth);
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
