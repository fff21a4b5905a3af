#include "core/index/lane_bounds.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstring>

#include "core/costs/rounding.hpp"

namespace timewarp {

void LaneGroup::start_lane(std::int64_t length, Location row, float step) {
  assert(!full() && takes(length));

  if (length != length_) {
    words_.resize(CopyView::plane_bytes(length) / 4 * channels_ * lanes_);
    lows_.resize(std::int64_t{channels_} * lanes_);
    length_ = length;
  }
  rows_[size_] = row;
  steps_[size_] = step;
  tick(length * channels_);
}

void LaneGroup::add(const CopyView& copy) {
  start_lane(copy.header().parts, copy.header().row, copy.header().step);
  for (int channel = 0; channel < channels_; ++channel)
    lows_[channel * lanes_ + size_] = copy.low(channel);
  const std::uint8_t* from = copy.plane(0);
  const std::size_t lanes = lanes_;
  std::uint32_t* const words = words_.data();
  for (std::size_t at = size_, end = words_.size(); at < end; at += lanes, from += 4)
    std::memcpy(words + at, from, 4);
  ++size_;
}

void LaneGroup::add(const LaneGroup& other, int lane) {
  start_lane(other.length_, other.rows_[lane], other.steps_[lane]);
  const auto copy_lane = [lanes = lanes_, own = size_, lane](const auto& from, auto& to) {
    for (std::size_t at = 0; at < to.size(); at += lanes) to[at + own] = from[at + lane];
  };
  copy_lane(other.lows_, lows_);
  copy_lane(other.words_, words_);
  ++size_;
}

std::int64_t LaneBounds::bytes_for(std::int64_t length) const {
  return ((2 * query_.channels() + 5) * length + 2 * query_.length()) * 2 * row_lanes();
}

std::int64_t LaneBounds::block_for(std::int64_t length) const {
  constexpr std::int64_t kBlocks = 60;
  constexpr std::int64_t kShortestBlock = 4;
  const std::int64_t shorter = std::min(length, query_.length());
  return std::min(std::max(shorter / kBlocks, kShortestBlock), shorter);
}

LaneStage LaneBounds::first_stage(std::int64_t length) const {
  constexpr std::int64_t kLengthOverNarrowBand = 3;
  const Band band = Band::around(query_.length(), length, band_);
  return band.width() * kLengthOverNarrowBand <= length ? LaneStage::envelopes : LaneStage::blocks;
}

// A gap of `reach` alone is above the limit, and is scaled to fill 16 bits. Values are clamped to
// that far around the query's, which only lowers costs.
void LaneBounds::choose_units(double limit) {
  constexpr double kHeadroom = 1.05;
  constexpr double kMostSpreadOverReach = 1024;
  constexpr double kLeastReach = 1e-30;
  double spread = 0;
  for (int channel = 0; channel < query_.channels(); ++channel)
    spread = std::max(spread, query_.extent(channel).spread());
  const double reach = std::max({kHeadroom * (squared_ ? std::sqrt(limit) : limit),
                                 spread / kMostSpreadOverReach, kLeastReach});
  units_limit_ = -1;  // in case of an error half-way
  enveloped_length_ = 0;
  gap_factor_ = static_cast<std::uint16_t>(std::ceil(spread / reach) + 2);
  const double scaled_unit = reach / kSaturated;
  value_unit_ = scaled_unit * gap_factor_;
  sum_unit_ = squared_ ? 65536 * scaled_unit * scaled_unit : scaled_unit;
  values_.clear();
  for (int channel = 0; channel < query_.channels(); ++channel) {
    for (const Extent& element : query_.blocks(channel))
      values_.push_back(static_cast<std::uint16_t>(in_units(element.lowest, channel)));
  }
  tick(std::ssize(values_));
  units_limit_ = limit;
}

double LaneBounds::in_units(double value, int channel) const {
  return (value - query_.extent(channel).lowest) / value_unit_ + double{kSaturated} / gap_factor_;
}

void LaneBounds::find_envelope(std::int64_t length) {
  enveloped_length_ = 0;
  lower_.clear();
  upper_.clear();
  block_lows_.clear();
  block_highs_.clear();
  const std::int64_t block = block_for(length);
  for (int channel = 0; channel < query_.channels(); ++channel) {
    const std::uint16_t* const values = &values_[channel * query_.length()];
    for (std::int64_t start = 0; start + block <= query_.length(); start += block) {
      const std::int64_t end =
          start + 2 * block > query_.length() ? query_.length() : start + block;
      const auto [low, high] = std::minmax_element(values + start, values + end);
      block_lows_.push_back(*low);
      block_highs_.push_back(*high);
    }
    Outline::Reach reach(query_, channel, Band::around(query_.length(), length, band_));
    for (std::int64_t column = 0; column < length; ++column) {
      const Extent extent = reach.of_columns(column, column);
      lower_.push_back(static_cast<std::uint16_t>(in_units(extent.lowest, channel)));
      upper_.push_back(static_cast<std::uint16_t>(in_units(extent.highest, channel)));
    }
  }
  enveloped_length_ = length;
}

LaneBounds::Bounds LaneBounds::run(const LaneGroup& group, double limit, LaneStage stage) {
  assert(group.size() > 0 && query_.has_every_element());

  constexpr double kGreatestLimit = 1e300;
  constexpr double kLeastShareOfUnits = 0.8;
  if (limit > kGreatestLimit) return {};
  if (limit > units_limit_ || limit < kLeastShareOfUnits * units_limit_) choose_units(limit);
  if (group.length() != enveloped_length_) find_envelope(group.length());

  const int lanes = group.lanes_;
  std::array<float, kMostRowLanes> slopes{};
  std::array<std::uint16_t, kMostRowLanes> slacks{};
  offsets_.assign(group.lows_.size(), 0);
  for (int lane = 0; lane < group.size(); ++lane) {
    constexpr double kFarthest = 0x1p40;  // from here on the slack covers all values
    // One for the query's rounding down, and one for the element's to the nearest.
    constexpr double kWholeUnits = 2;
    const double slope = std::min(group.steps_[lane] / value_unit_, kFarthest);
    double largest = 0;
    for (int channel = 0; channel < query_.channels(); ++channel) {
      const int at = channel * lanes + lane;
      const double offset = std::clamp(in_units(group.lows_[at], channel), -kFarthest, kFarthest);
      offsets_[at] = static_cast<float>(offset);
      largest = std::max(largest, std::abs(offset));
    }
    const double slack = kHalfStep * slope + rounding::kFewFloatRoundings * (largest + 256 * slope);
    slopes[lane] = static_cast<float>(slope);
    slacks[lane] =
        static_cast<std::uint16_t>(std::min<double>(std::ceil(slack) + kWholeUnits, kSaturated));
  }

  // A path has under 2^16 cells here, so its sum rounds by far less than the methods differ.
  const double lowered_unit = sum_unit_ / rounding::kBetweenOrders;
  LaneJob job{.rows = query_.length(),
              .columns = group.length(),
              .channels = query_.channels(),
              .band = Band::around(query_.length(), group.length(), band_),
              .query = values_.data(),
              .lower = lower_.data(),
              .upper = upper_.data(),
              .block = block_for(group.length()),
              .block_lows = block_lows_.data(),
              .block_highs = block_highs_.data(),
              .words = group.words_.data(),
              .offsets = offsets_.data(),
              .slopes = slopes.data(),
              .slacks = slacks.data(),
              .lanes_used = group.size(),
              .squared = squared_,
              .widest_gap = static_cast<std::uint16_t>(kSaturated / gap_factor_),
              .gap_factor = gap_factor_,
              .limit = static_cast<std::uint16_t>(limit / lowered_unit),
              .stage = stage,
              .scratch = nullptr};
  scratch_.resize(std::max<std::size_t>(scratch_.size(), job.scratch_size() * lanes));
  job.scratch = scratch_.data();
  std::array<std::uint16_t, kMostRowLanes> sums{};
  bound_lanes(job, sums);
  Bounds bounds{};
  for (int lane = 0; lane < group.size(); ++lane)
    bounds[lane] = std::min<int>(sums[lane], job.limit + 1) * lowered_unit;
  return bounds;
}

}  // namespace timewarp
