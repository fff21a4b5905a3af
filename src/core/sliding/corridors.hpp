// The DTW sums of neighbouring windows, from paths that need not cross.
//
// Two paths that cross share a cell, and can swap what lies between two such cells. So a window has
// a best path between those of any window before it and any after it. The first and last windows
// of a batch are aligned in full, and then each middle one only between its neighbours' paths
// (Maes, "On a cyclic string-to-string correction problem", 1990). A window then takes
// O((m + width) log batch) cells on average.
//
// A neighbour's path is best only up to its own rounding. Each path carries a bound on that, and a
// window whose sum is too small beside it is aligned in full.
#pragma once

#include <cstdint>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

class Corridors {
 public:
  // `pattern` outlives this. No sum of its costs against the series overflows.
  Corridors(const CellCost& cost, std::span<const double> pattern, std::int64_t width)
      : cost_(cost), pattern_(pattern), width_(width) {}

  // How many windows to take at once, and what each then takes, in nanoseconds.
  static std::int64_t batch_for(std::int64_t width);
  static double time_for(std::int64_t pattern_length, std::int64_t width, double full_time);

  // The sums of all windows of `series`, which has at least one.
  void find_sums(std::span<const double> series, Vector<double>& sums);

 private:
  struct Path {
    // The first and last column in each row.
    Vector<std::int32_t> firsts;
    Vector<std::int32_t> lasts;
    double sum = 0;
    double excess = 0;  // the most by which it can truly cost more than the best
  };

  void fill_between(std::int32_t before, std::int32_t after, const Path& left, const Path& right);
  Path align_in_full(std::int32_t start);
  bool lay_out(std::int32_t start, const Path& left, const Path& right);
  template <typename Cost>
  double cross(Cost cost);
  void trace(Path& path) const;
  [[nodiscard]] double rounding_of(double sum) const;

  struct Row {
    std::int32_t first;
    std::int32_t last;
    std::int64_t origin;  // cells_[origin + j] is the cell of column j
  };

  CellCost cost_;
  std::span<const double> pattern_;
  std::int64_t width_;
  std::span<const double> series_;
  std::span<double> sums_;
  bool is_exact_ = false;
  Vector<Row> rows_;
  Vector<double> cells_;
};

}  // namespace timewarp
