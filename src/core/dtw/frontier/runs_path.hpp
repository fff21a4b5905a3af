// A warping path by Hirschberg's divide and conquer on runs.
//
// A Frontier from each end finds where the path crosses the middle boundary between two runs of
// columns, which leaves two smaller boxes whose corners are on the path. In a box with one run of
// columns the path is known at once. The time is about twice that of method `runs`, plus O(1) for
// each cell of the path, and memory follows the runs.
#pragma once

#include "core/costs/scoring.hpp"
#include "core/dtw/frontier/frontier.hpp"
#include "core/dtw/table/path.hpp"

namespace timewarp {

class RunsPath final : public Alignment {
 public:
  RunsPath(const Scoring& scoring, const Series& a, const Series& b, Band band);

  std::optional<PathStep> next() override;
  std::optional<PathLeg> next_leg() override;
  void skip(std::int64_t steps) override;

 private:
  // The path runs from the first cell of a box to its last, and costs at most `sum`, up to
  // rounding; infinite if that is not known. A box has whole runs of columns.
  struct RunBox {
    std::int64_t i;
    std::int64_t height;
    std::int64_t first_run;
    std::int64_t end_run;
    double sum;
  };

  // Whether any cell is left; if so, the next is the first of the current leg.
  bool find_leg();
  // Takes at most `steps` cells from the current leg, and returns how many.
  std::int64_t follow_leg(std::int64_t steps);
  void read_rows(const RunBox& box);
  void split(const RunBox& box);
  void trace(const RunBox& box);

  CellCost cost_;
  Band band_;
  Vector<Run> a_;
  Vector<Run> b_;
  Vector<std::int64_t> a_starts_;  // of each run, and then the end
  Vector<std::int64_t> b_starts_;
  Vector<RunBox> boxes_;
  Vector<Run> rows_;      // of the current box
  Vector<PathLeg> legs_;  // of the box traced last
  std::size_t leg_ = 0;
};

}  // namespace timewarp
