// The DTW distance between a pattern and each window of a series.
//
// Three ways give it, and the cheapest is taken: each window afresh; batches of windows through
// Corridors; or, since the next window is the last one with an element deleted and another
// appended, a DifferenceTable, which takes O(m + width + changed cells) and follows runs.
#pragma once

#include <cstdint>
#include <optional>

#include "core/dtw/dense/dense.hpp"
#include "core/dtw/timing.hpp"
#include "core/sliding/corridors.hpp"
#include "core/sliding/difference_table.hpp"

namespace timewarp {

class SlidingWindows {
 public:
  // `scoring` was made for `pattern` and must outlive this, and so must the bytes of series
  // with several channels. The width defaults to the pattern's.
  SlidingWindows(const Scoring& scoring, const Series& pattern, const Series& series,
                 std::optional<std::int64_t> width);

  // The distance of the next window, starting with the one at position 0.
  std::optional<double> next();

  // Uses the table wherever it can, at any cost: for tests and measurements.
  void insist_on_table() { insists_ = true; }

  // How many windows the difference table has served.
  [[nodiscard]] std::int64_t served_by_table() const { return served_by_table_; }

 private:
  struct RunPlace {
    std::int64_t run = 0;
    std::int64_t offset = 0;
  };

  void step(RunPlace& place) const;
  [[nodiscard]] SeriesSize window_size() const { return {width_, last_.run - first_.run + 1}; }
  std::span<const Run> window_runs();
  [[nodiscard]] std::span<const Run> runs_of(std::int64_t windows) const;

  void slide();
  bool fill_batch(double afresh_time);
  void consider_table(double afresh_time);
  std::optional<double> sum_from_table(double afresh_time);
  double sum_afresh(const MethodTimes& times);

  const Scoring& scoring_;
  CellCost cost_;
  SeriesSize pattern_size_;
  Vector<Run> pattern_;
  Vector<Run> series_;
  std::int64_t width_;
  std::int64_t windows_;

  std::int64_t start_ = 0;
  RunPlace first_;
  RunPlace last_;
  double distance_ = 0;
  Vector<Run> window_;
  DenseScratch scratch_;

  std::optional<Corridors> corridors_;
  Vector<double> batch_;  // the sums of the windows from `batch_start_` on
  std::int64_t batch_start_ = 0;
  std::int64_t next_batch_ = 0;  // none is tried before this window

  std::optional<DifferenceTable> table_;
  bool insists_ = false;
  std::int64_t table_end_ = 0;   // the first window that its fixed point was not chosen for
  std::int64_t next_try_ = 0;    // no table is built before this window
  double patience_ = 1;          // doubles each time that a table did not pay
  double credit_ = 0;            // the time that the table has saved of late
  std::int64_t cells_seen_ = 0;  // of the table's, those in `credit_`
  std::int64_t served_by_table_ = 0;
};

}  // namespace timewarp
