// One column of a table, put aside so that a later edit can start from it.
#pragma once

#include <cstdint>

#include "core/dtw/frontier/frontier.hpp"
#include "core/track/followers/state.hpp"

namespace timewarp {

// A backward table is that of both series reversed, so its column k is about the last k elements.
enum class Direction : std::uint8_t { forward, backward };

struct Checkpoint {
  std::int64_t index = 0;    // the elements that the table has taken
  double limit = kInfinity;  // sums above it may be missing, or too high
  double best = kInfinity;   // in a search, the least sum of a match that has ended
  double top = 0;            // the cell above the first row

  // The live rows, either one by one from `first_row` (0-based) on, or as pieces.
  std::int64_t first_row = 0;
  Vector<double> cells;
  Vector<Piece> pieces;

  // Nothing that any later column could need was lost to the limit.
  [[nodiscard]] bool complete() const { return best <= limit; }

  [[nodiscard]] std::int64_t piece_count() const { return std::ssize(cells) + std::ssize(pieces); }
  [[nodiscard]] Piece piece(std::int64_t number) const {
    return cells.empty() ? pieces[number] : Piece{first_row + number, 1, cells[number], 0};
  }
  // The row after the last live one.
  [[nodiscard]] std::int64_t end_row() const;
  // The cell in the last of this many rows.
  [[nodiscard]] double bottom(std::int64_t rows) const;
  [[nodiscard]] std::int64_t bytes() const;

  // Only for a complete one.
  void save(StateWriter& out) const;
  // For a table of this many rows and columns.
  static Checkpoint load(StateReader& in, std::int64_t rows, std::int64_t columns);
};

// The least sum of a path that ends in one column of the forward table and goes on in the next,
// which `backward` is. With `warping` the step between them may stay in its row at no extra cost.
double join_columns(const Checkpoint& forward, const Checkpoint& backward, std::int64_t rows,
                    bool warping);

}  // namespace timewarp
