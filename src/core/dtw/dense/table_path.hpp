// A warping path under squared costs, traced through a table that is kept whole. For those who
// align many short series: it is several times faster than dense_path.hpp, takes O(cells) memory,
// and may choose another of several best paths.
#pragma once

#include <cstdint>
#include <optional>

#include "core/dtw/dense/small_kernels.hpp"
#include "core/dtw/table/path.hpp"
#include "core/series/series.hpp"

namespace timewarp {

class TablePath final : public Alignment {
 public:
  // Whether the table is small, and not mostly runs.
  static bool suits(const Series& a, const Series& b, std::optional<std::int64_t> band);

  // Both hold numbers of the same channels, and neither is empty. Gives the path's sum.
  double align(const Series& a, const Series& b, std::optional<std::int64_t> band);

  // A step's cost is left at 0.
  std::optional<PathStep> next() override;

 private:
  Vector<double> row_planes_;
  Vector<double> column_planes_;
  Vector<double> cells_;
  Vector<PathStep> steps_;  // in reverse
};

}  // namespace timewarp
