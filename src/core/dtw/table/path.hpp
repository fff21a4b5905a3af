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

class Alignment {
 public:
  Alignment() = default;
  Alignment(const Alignment&) = delete;
  Alignment& operator=(const Alignment&) = delete;
  virtual ~Alignment() = default;

  virtual std::optional<PathStep> next() = 0;
  // Passes over this many cells, or all that are left.
  virtual void skip(std::int64_t steps);
};

}  // namespace timewarp
