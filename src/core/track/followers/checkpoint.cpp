#include "core/track/followers/checkpoint.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

#include "core/dtw/frontier/piece_join.hpp"

namespace timewarp {
namespace {

struct PiecesOf {
  [[nodiscard]] std::int64_t size() const { return column.piece_count(); }
  Piece operator[](std::int64_t number) const { return column.piece(number); }

  const Checkpoint& column;
};

// The least of forward(row) + backward(mirror - row).
double least_mirrored_sum(const Checkpoint& forward, const Checkpoint& backward,
                          std::int64_t mirror) {
  double least = kInfinity;
  for_each_overlap(PiecesOf{forward}, PiecesOf{backward}, mirror, [&](const PieceOverlap& overlap) {
    for (const std::int64_t row : {overlap.first, overlap.last}) {
      least = std::min(least, overlap.forward_at(row) + overlap.backward_at(row));
    }
  });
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
  assert(complete());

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
