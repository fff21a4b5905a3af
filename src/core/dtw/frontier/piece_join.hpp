// Joins a column of a DTW table with a column of the table of both series reversed.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/dtw/frontier/frontier.hpp"

namespace timewarp {

// Rows `first` to `last` of the forward column, where one piece of each column covers them. Their
// sum is linear there, so it is least at an end.
struct PieceOverlap {
  [[nodiscard]] double forward_at(std::int64_t row) const {
    return forward.at(row - forward.start);
  }
  [[nodiscard]] double backward_at(std::int64_t row) const {
    return backward.at(mirror - row - backward.start);
  }

  Piece forward;
  Piece backward;
  std::int64_t mirror;
  std::int64_t first;
  std::int64_t last;
};

// Calls `visit` with each overlap, where row r of `forward` meets row `mirror - r` of `backward`.
// A column has size() pieces, in order, and gives them by operator[].
template <typename Pieces, typename Visit>
void for_each_overlap(const Pieces& forward, const Pieces& backward, std::int64_t mirror,
                      Visit visit) {
  std::int64_t down = 0;
  std::int64_t up = std::ssize(backward) - 1;
  while (down < std::ssize(forward) && up >= 0) {
    const Piece left = forward[down];
    const Piece right = backward[up];
    const std::int64_t left_last = left.start + left.length - 1;
    const std::int64_t right_last = mirror - right.start;
    const std::int64_t first = std::max(left.start, right_last - right.length + 1);
    const std::int64_t last = std::min(left_last, right_last);
    if (first <= last) visit(PieceOverlap{left, right, mirror, first, last});
    if (left_last == last) ++down;
    if (right_last == last) --up;
    tick(4);
  }
}

}  // namespace timewarp
