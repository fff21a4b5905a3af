// An optimal warping path, produced cell by cell.
#pragma once

#include <cstdint>
#include <optional>

namespace timewarp {

struct PathStep {
  std::int64_t i;  // 0-based, in the first series
  std::int64_t j;
  double cost;
};

// `count` cells of equal cost in a straight line, from `step` on.
struct PathLeg {
  PathStep step;
  std::int64_t count;
  std::int64_t down;
  std::int64_t right;

  void advance(std::int64_t cells) {
    step.i += cells * down;
    step.j += cells * right;
    count -= cells;
  }
};

class Alignment {
 public:
  Alignment() = default;
  Alignment(const Alignment&) = delete;
  Alignment& operator=(const Alignment&) = delete;
  virtual ~Alignment() = default;

  virtual std::optional<PathStep> next() = 0;
  // The next cell, and any more that can be had at the same price.
  virtual std::optional<PathLeg> next_leg();
  // Passes over this many cells, or all that are left.
  virtual void skip(std::int64_t steps);
};

}  // namespace timewarp
