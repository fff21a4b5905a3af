// The second stage: the distance between every prefix of the source and every prefix of the target
// (Algorithm 2 of Pinhas et al.).
//
// A cheapest script cuts both strings into as many segments, shrinks each segment of the source to
// one letter, and grows the matching segment of the target out of it. With S and T the first
// stages:
//
//   open[i, j](a)    = min over h < j of distances[i, h] + T[h, j](a)
//   distances[i, j]  = min over k < i and a of S[k, i](a) + open[k, j](a)
//
// distances[0, 0] is 0, and the rest of row and column 0 is infinite: no segment is empty.
// O(letters m n (m + n)) time.
#pragma once

#include "core/eddc/tiles/kernels.hpp"

namespace timewarp {

// Halves a block until it is one tile. Between the halves, a product brings the terms of the first
// into the second, so a block is entered with all the terms from above it and from its left.
template <typename Stage>
void fill_by_halves(Stage& stage, TileRange rows, TileRange columns) {
  if (rows.size() == 1 && columns.size() == 1) {
    stage.finish(rows.begin, columns.begin);
  } else if (columns.size() >= rows.size()) {
    fill_by_halves(stage, rows, columns.first_half());
    stage.carry_right(rows, columns.first_half(), columns.second_half());
    fill_by_halves(stage, rows, columns.second_half());
  } else {
    fill_by_halves(stage, rows.first_half(), columns);
    stage.carry_down(rows.first_half(), rows.second_half(), columns);
    fill_by_halves(stage, rows.second_half(), columns);
  }
}

class PrefixTable {
 public:
  PrefixTable(LaneFormat format, std::int64_t lanes);

  static double bytes_for(LaneFormat format, std::int64_t lanes, std::int64_t m, std::int64_t n);

  // Catches up with first stages of m and n letters, which have the same lanes.
  void extend(const TileMatrix& source, std::int64_t m, const TileMatrix& target, std::int64_t n);
  void truncate(std::int64_t m, std::int64_t n);

  [[nodiscard]] double distance(std::int64_t i, std::int64_t j) const {
    return distances_.at(i, j, 0);
  }
  [[nodiscard]] double open(std::int64_t i, std::int64_t j, Letter letter) const {
    return open_.at(i, j, letter);
  }
  [[nodiscard]] std::int64_t bytes() const { return distances_.bytes() + open_.bytes(); }

 private:
  TileMatrix distances_;  // the same in every lane, once a cell is finished
  TileMatrix open_;
  std::int64_t rows_ = 0;
  std::int64_t columns_ = 0;
};

}  // namespace timewarp
