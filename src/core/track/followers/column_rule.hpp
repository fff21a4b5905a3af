// A measure whose table is computed column by column: the reference gives the rows, and the
// series that is edited gives the columns.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "core/dtw/timing.hpp"
#include "core/track/followers/checkpoint.hpp"

namespace timewarp {

struct Walk {
  Direction direction;
  const Checkpoint* from;  // null for column 0; read only before the first call of `keep`
  std::int64_t end;
  double limit;  // sums above it are of no interest
  // `keep` is given a column after about every `spacing` steps.
  std::int64_t spacing;
  std::function<void(Checkpoint)> keep;
};

// What the walks of one update have cost.
struct Effort {
  double cells = 0;
  double time = 0;  // estimated, in nanoseconds
};

// A plain DTW problem with the same sum. The matrix of `cost` lasts until accept() returns false.
struct Warping {
  CellCost cost;
  Vector<Run> rows;
  Vector<double> columns;
};

class ColumnRule {
 public:
  struct TableShape {
    std::int64_t rows;
    bool warping;        // see join_columns()
    std::int64_t steps;  // of a walk through the whole series
    double column_bytes;
    double time;  // estimated for that walk, in nanoseconds; infinite if there can be none
    // The sizes of as_warping(), if there is one.
    std::optional<std::pair<SeriesSize, SeriesSize>> warping_size;
  };

  ColumnRule() = default;
  ColumnRule(const ColumnRule&) = delete;
  ColumnRule& operator=(const ColumnRule&) = delete;
  virtual ~ColumnRule() = default;

  // Makes `series` the one that the other methods are about, for as long as its bytes last. Returns
  // false if it changes the costs, so that columns computed before no longer hold.
  virtual bool accept(const Series& series) = 0;

  [[nodiscard]] virtual TableShape shape() const = 0;
  // Column `end`.
  virtual Checkpoint walk(const Walk& walk, Effort& effort) = 0;
  // The whole table's sum as the plain function finds it, which leaves no column behind, and an
  // estimate of the time that it takes. Only a rule that cannot walk is given the empty series.
  virtual double plain_sum(Effort& effort) = 0;
  virtual double plain_time() = 0;

  virtual Warping as_warping() = 0;
  [[nodiscard]] virtual double distance_of(double sum) const = 0;
  // What a sum of 1 stands for. Stored with a column, in case a later release counts otherwise.
  [[nodiscard]] virtual double unit() const { return 1; }
};

}  // namespace timewarp
