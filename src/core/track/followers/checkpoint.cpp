#include "core/track/followers/checkpoint.hpp"

#include <algorithm>
#include <cmath>

namespace timewarp {
namespace {

// The least of forward(row) + backward(mirror - row). Where two pieces overlap the sum is linear,
// so it is least at one end.
double least_mirrored_sum(const Checkpoint& forward, const Checkpoint& backward,
                          std::int64_t mirror) {
  double least = kInfinity;
  std::int64_t down = 0;
  std::int64_t up = backward.piece_count() - 1;
  while (down < forward.piece_count() && up >= 0) {
    const Piece left = forward.piece(down);
    const Piece right = backward.piece(up);
    const std::int64_t left_last = left.start + left.length - 1;
    const std::int64_t right_last = mirror - right.start;
    const std::int64_t first = std::max(left.start, right_last - right.length + 1);
    const std::int64_t last = std::min(left_last, right_last);
    const auto sum_at = [&](std::int64_t row) {
      return left.at(row - left.start) + right.at(right_last - row);
    };
    if (first <= last) least = std::min({least, sum_at(first), sum_at(last)});
    if (left_last == last) ++down;
    if (right_last == last) --up;
    tick();
  }
  return least;
}

}  // namespace

std::int64_t Checkpoint::end_row() const {
  if (piece_count() == 0) return 0;
  const Piece last = piece(piece_count() - 1);
  return last.start + last.length;
}

double Checkpoint::bottom(std::int64_t rows) const {
  return end_row() == rows ? piece(piece_count() - 1).last() : kInfinity;
}

std::int64_t Checkpoint::bytes() const {
  return static_cast<std::int64_t>(sizeof *this + cells.capacity() * sizeof(double) +
                                   pieces.capacity() * sizeof(Piece));
}

void Checkpoint::save(StateWriter& out) const {
  out.put_count(index);
  out.put_number(best);
  out.put_number(top);
  out.put_count(first_row);
  out.put_count(std::ssize(cells));
  out.put_sums(cells);
  out.put_count(std::ssize(pieces));
  std::int64_t row = 0;
  for (const Piece& next : pieces) {
    out.put_count(next.start - row);
    out.put_count(next.length - 1);
    out.put_number(next.first);
    out.put_number(next.slope);
    row = next.start + next.length;
  }
}

Checkpoint Checkpoint::load(StateReader& in, std::int64_t rows, std::int64_t columns) {
  Checkpoint loaded;
  loaded.index = in.count(columns);
  loaded.limit = loaded.best = in.sum();
  loaded.top = in.sum();
  loaded.first_row = in.count(rows);
  refill(loaded.cells, in.count(std::min(rows - loaded.first_row, in.bytes_left())), 0.0);
  in.sums(loaded.cells);
  std::int64_t row = 0;
  for (std::int64_t left = in.count(loaded.cells.empty() ? rows : 0); left > 0; --left) {
    const std::int64_t start = row + in.count(rows - row - 1);
    const std::int64_t length = in.count(rows - start - 1) + 1;
    const double first = in.sum();
    const double slope = in.sum();
    require_state(std::isfinite(slope));
    loaded.pieces.push_back({start, length, first, slope});
    row = start + length;
    tick();
  }
  return loaded;
}

double join_columns(const Checkpoint& forward, const Checkpoint& backward, std::int64_t rows,
                    bool warping) {
  return std::min({forward.best, backward.best, forward.top + backward.bottom(rows),
                   forward.bottom(rows) + backward.top,
                   least_mirrored_sum(forward, backward, rows - 2),
                   warping ? least_mirrored_sum(forward, backward, rows - 1) : kInfinity});
}

}  // namespace timewarp
