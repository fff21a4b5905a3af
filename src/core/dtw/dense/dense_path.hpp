// A warping path in O(m + n) memory, by Hirschberg's divide and conquer on the dense kernel.
//
// A sweep from each end finds where the path crosses the middle column, which leaves two smaller
// boxes whose corners are on the path. Boxes wait on a stack and are split only when their cells
// are asked for. The time is at most twice that of the distance; a band adds a logarithmic factor.
#pragma once

#include "core/costs/scoring.hpp"
#include "core/dtw/dense/sweep.hpp"
#include "core/dtw/table/path.hpp"

namespace timewarp {

class DensePath final : public Alignment {
 public:
  DensePath(const Scoring& scoring, const Series& a, const Series& b, Band band);

  // Neither side is empty, and both outlive the path.
  DensePath(const CellCost& cost, std::span<const double> a, std::span<const double> b);

  std::optional<PathStep> next() override;

 private:
  // The path runs from cell (i, j) to cell (i + height - 1, j + width - 1) and costs at most `sum`,
  // up to rounding; infinite if that is not known.
  struct Box {
    std::int64_t i;
    std::int64_t j;
    std::int64_t height;
    std::int64_t width;
    double sum;
  };

  void begin();
  void split(const Box& box);
  void trace(const Box& box);

  CellCost cost_;
  Band band_;
  Vector<double> a_storage_;
  Vector<double> b_storage_;
  std::span<const double> a_;
  std::span<const double> b_;
  Vector<double> a_reversed_;
  Vector<double> b_reversed_;
  Column forward_;
  Column backward_;
  Vector<std::uint16_t> wholes_;
  Vector<double> table_;
  Vector<Box> boxes_;
  Vector<PathStep> steps_;  // of the box traced last, in reverse
};

}  // namespace timewarp
