#include "core/search/scans/block_column.hpp"

namespace timewarp {
namespace {

// Adds a step to the side that starts at index `start`.
void add_stair(Vector<Stair>& side, std::size_t start, double sum, std::int64_t end) {
  tick(4);
  if (side.size() > start && side.back().sum == sum) {
    side.back().end = end;
  } else {
    side.push_back({sum, end});
  }
}

// The top or the left side of a block, from its first cell and the cells that face it (Lemma 5).
// Those never fall, so of the two that a cell touches only the diagonal one counts.
void enter_block(double first, Stairs facing, std::int64_t length, double cost, double limit,
                 Vector<Stair>& side) {
  side.clear();
  auto neighbour = facing.begin();
  std::int64_t end = 1;
  for (double sum = first; sum <= limit; sum += cost) {
    add_stair(side, 0, sum, end);
    if (end == length) return;
    while (neighbour != facing.end() && neighbour->end < end) ++neighbour;
    if (neighbour != facing.end() && neighbour->sum <= sum) {
      sum = neighbour->sum;
      end = std::min(length, neighbour->end + 1);
    } else {
      ++end;
    }
  }
}

// Appends the bottom or the right side, which lies `depth` cells from `opposite` and starts at the
// end of `adjacent` (Lemma 6). A cell is reached along its diagonal from one of the two (Lemma 4).
void leave_block(Stairs adjacent, Stairs opposite, std::int64_t depth, std::int64_t length,
                 double cost, double limit, Vector<Stair>& side) {
  if (adjacent.empty() || adjacent.back().end <= depth) return;
  const std::size_t start = side.size();
  std::size_t source = adjacent.size() - 1;
  for (std::int64_t cell = 0; cell < std::min(depth, length); ++cell) {
    while (source > 0 && adjacent[source - 1].end > depth - cell) --source;
    const double sum = adjacent[source].sum + (cell == 0 ? 0 : cost * static_cast<double>(cell));
    if (sum > limit) return;
    add_stair(side, start, sum, cell + 1);
  }
  if (depth >= length) return;
  const double crossing = depth == 0 ? 0 : cost * static_cast<double>(depth);
  for (const Stair& stair : opposite) {
    if (stair.sum + crossing > limit) return;
    add_stair(side, start, stair.sum + crossing, std::min(length, stair.end + depth));
    if (stair.end + depth >= length) return;
  }
}

double first_cell(Stairs side) { return side.empty() ? kInfinity : side.front().sum; }

}  // namespace

void BlockColumn::start_run(std::int64_t width) {
  above_.assign(1, {0, width});
  corner_ = 0;
  next_sides_.clear();
  next_side_ends_.clear();
}

void BlockColumn::cross_block(std::size_t row, std::int64_t height, std::int64_t width, double cost,
                              double limit) {
  tick(8);
  Stairs before;
  if (row < side_ends_.size()) {
    before = Stairs(sides_).first(side_ends_[row]).subspan(row == 0 ? 0 : side_ends_[row - 1]);
  }
  const double first = cost + std::min({corner_, first_cell(above_), first_cell(before)});
  corner_ = !before.empty() && before.back().end == height ? before.back().sum : kInfinity;
  if (first > limit) {
    above_.clear();
  } else if (cost == 0 || first == kInfinity || (height == 1 && width == 1)) {
    // All cells are equal (Corollary 1).
    above_.assign(1, {first, width});
    next_sides_.push_back({first, height});
  } else {
    enter_block(first, above_, width, cost, limit, top_);
    enter_block(first, before, height, cost, limit, left_);
    above_.clear();
    leave_block(left_, top_, height - 1, width, cost, limit, above_);
    leave_block(top_, left_, width - 1, height, cost, limit, next_sides_);
  }
  next_side_ends_.push_back(next_sides_.size());
}

void BlockColumn::finish_run() {
  const auto last_live =
      std::lower_bound(next_side_ends_.begin(), next_side_ends_.end(), next_sides_.size());
  next_side_ends_.erase(next_sides_.empty() ? last_live : last_live + 1, next_side_ends_.end());
  sides_.swap(next_sides_);
  side_ends_.swap(next_side_ends_);
}

}  // namespace timewarp
