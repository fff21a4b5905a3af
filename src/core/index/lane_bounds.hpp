// Lower bounds on the sum of DTW from whole copies, many rows to a vector.
//
// A byte places its element in an interval, and a cell costs no less than the query's gap to that.
// Values and sums are counted in 16 bits, rounded down, in units that follow the limit. The first
// bound is LB_Improved (Lemire, 2009), or a coarse table. The second is the DTW table of those
// costs, which leaves out each cell whose sum, with LB_Improved on what is left of the path, is
// above the limit.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/index/kernels.hpp"
#include "core/index/outline.hpp"

namespace timewarp {

// Whole copies of one length, laid out for the vector kernel.
class LaneGroup {
 public:
  explicit LaneGroup(int channels) : channels_(channels) {}

  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool full() const { return size_ == lanes_; }
  // So few would be compared sooner in the table itself.
  [[nodiscard]] bool is_sparse() const { return 4 * size_ < lanes_; }
  [[nodiscard]] bool takes(std::int64_t length) const { return size_ == 0 || length == length_; }
  [[nodiscard]] std::int64_t length() const { return length_; }
  [[nodiscard]] Location row(int lane) const { return rows_[lane]; }

  // The group is not full, and takes the length.
  void add(const CopyView& copy);
  void add(const LaneGroup& other, int lane);
  void clear() { size_ = 0; }

 private:
  friend class LaneBounds;

  void start_lane(std::int64_t length, Location row, float step);

  int channels_;
  int lanes_ = row_lanes();
  int size_ = 0;
  std::int64_t length_ = 0;
  std::array<Location, kMostRowLanes> rows_{};
  std::array<float, kMostRowLanes> steps_{};
  Vector<double> lows_;
  Vector<std::uint32_t> words_;
};

class LaneBounds {
 public:
  using Bounds = std::array<double, kMostRowLanes>;

  // `query` outlives this, and has every element.
  LaneBounds(const Outline& query, std::optional<std::int64_t> band, bool squared)
      : query_(query), band_(band), squared_(squared) {}

  // About what a call takes for series of this length.
  [[nodiscard]] std::int64_t bytes_for(std::int64_t length) const;

  // `limit` is finite. A bound is tighter the nearer it is to that.
  Bounds run(const LaneGroup& group, double limit, LaneStage stage);

  // Which of the first two stages drops more for its time. Envelopes need a narrow band.
  [[nodiscard]] LaneStage first_stage(std::int64_t length) const;

 private:
  [[nodiscard]] std::int64_t block_for(std::int64_t length) const;
  void choose_units(double limit);
  void find_envelope(std::int64_t length);
  [[nodiscard]] double in_units(double value, int channel) const;

  const Outline& query_;
  std::optional<std::int64_t> band_;
  bool squared_;

  double units_limit_ = -1;  // that the units were chosen for
  double value_unit_ = 0;
  double sum_unit_ = 0;
  std::uint16_t gap_factor_ = 0;
  Vector<std::uint16_t> values_;
  std::int64_t enveloped_length_ = 0;
  Vector<std::uint16_t> lower_;
  Vector<std::uint16_t> upper_;
  Vector<std::uint16_t> block_lows_;
  Vector<std::uint16_t> block_highs_;
  Vector<float> offsets_;
  Vector<std::uint16_t> scratch_;
};

}  // namespace timewarp
