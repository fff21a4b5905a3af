// A random well-separated tree whose leaves are the symbols of a search (Fakcharoenphol, Rao and
// Talwar, "A tight bound on approximating arbitrary metrics by tree metrics", 2003).
//
// At each level every symbol joins the first one, in a random order, that lies within the level's
// radius; the radius halves from level to level. Two leaves are as far apart as the weight of the
// level at which they part: never less than their true distance, and O(log sigma) times it on
// average. With the leaves in tree order that level is the highest between neighbours from one to
// the other, so the tree is kept as those levels, and a distance takes O(1) time at any depth.
//
// Building takes O(sigma^2) time for a table, and O(sigma) a level for numbers, which lie on a
// line.
#pragma once

#include <cstdint>
#include <random>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

class TreeMetric {
 public:
  // `symbols` are sorted and distinct, at least two. `cost` is a metric on them, and not squared.
  // Under mismatch the tree is a star, and exact.
  TreeMetric(std::span<const double> symbols, const CellCost& cost, std::mt19937_64& random);

  // The place in tree order of symbols[index].
  [[nodiscard]] std::int64_t leaf_of(std::int64_t index) const { return leaves_[index]; }
  // For two different leaves.
  [[nodiscard]] int parting_level(std::int64_t a, std::int64_t b) const;
  [[nodiscard]] int lowest_level() const { return lowest_; }
  [[nodiscard]] int highest_level() const { return highest_; }
  // `count` times the distance of two leaves that part at `level`. Each level doubles it.
  [[nodiscard]] double weight(int level, double count = 1) const {
    return std::ldexp(scale_ * count, level);
  }

  // For each leaf, the first leaf under its highest ancestor whose edges are all below `level`.
  void simplify(int level, Vector<std::int32_t>& groups) const;

 private:
  void split_line(std::span<const double> symbols, std::span<const std::int32_t> order);
  void split_table(std::span<const double> symbols, const CellCost& cost,
                   std::span<const std::int32_t> order);
  void index_levels();

  double scale_ = 1;
  int lowest_ = 0;
  int highest_ = 0;
  Vector<std::int32_t> leaves_;
  // levels_[p][i] is the highest level at which neighbours from leaf i to leaf i + 2^p part.
  Vector<Vector<std::int16_t>> levels_;
};

}  // namespace timewarp
