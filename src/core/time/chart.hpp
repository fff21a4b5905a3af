// The points of a step chart of a series, in order: each holds until the next.
//
// They are the first slot of each run, and the last slot. If those are more than `max_points`, the
// series is cut into equal stretches, and each gives its least and its greatest element. So no
// spike is lost. The first and the last slot are kept if there is room for four points. O(runs).
#pragma once

#include <optional>

#include "core/runtime/memory.hpp"
#include "core/series/series.hpp"

namespace timewarp {

struct ChartPoint {
  std::int64_t slot;
  double element;
};

class Chart {
 public:
  // `channel` counts from 0.
  Chart(const Series& series, std::optional<std::int64_t> max_points, int channel = 0);

  std::optional<ChartPoint> next();

 private:
  Run next_run();
  void read_run();
  void read_stretch();
  void offer(ChartPoint point);

  SeriesReader reader_;
  int channel_;
  std::int64_t length_;
  std::int64_t stretches_ = 0;  // 0 if every run is drawn
  bool keeps_ends_ = true;

  std::int64_t stretches_read_ = 0;
  std::int64_t position_ = 0;
  Run rest_{0, 0};  // of the run at `position_`
  std::optional<ChartPoint> last_offered_;
  Vector<ChartPoint> ready_;
};

}  // namespace timewarp
