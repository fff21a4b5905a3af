// An optimal warping path, produced cell by cell.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "core/dtw/scoring.hpp"

namespace timewarp {

struct PathStep {
  std::int64_t i;  // 0-based, in the first series
  std::int64_t j;
  double cost;
};

class Path {
 public:
  Path() = default;
  Path(const Path&) = delete;
  Path& operator=(const Path&) = delete;
  virtual ~Path() = default;

  virtual std::optional<PathStep> next() = 0;
  // Passes over this many cells, or all that are left.
  virtual void skip(std::int64_t steps);
};

// `scoring` was made for `a`. It and both series' bytes must outlive the path.
std::unique_ptr<Path> dtw_path(const Scoring& scoring, const Series& a, const Series& b,
                               std::optional<std::int64_t> band);

}  // namespace timewarp
