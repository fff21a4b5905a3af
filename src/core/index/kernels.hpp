// The vector loops of the index's bounds. mean_bounds.hpp and lane_bounds.hpp say what they mean.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/dtw/table/band.hpp"
#include "core/index/sketch.hpp"

namespace timewarp {

// The mean of the query's envelope over each part, less `origin`, and the part's share of the
// length. Each array goes on with zeros for as long as the bytes do.
struct MeanEnvelope {
  const float* lower;
  const float* upper;
  const float* shares;
  double origin;
  double radius;  // of the query around the origin
  bool squared;
};

// The sum over `count` parts of share times cost, where a part's mean is low + step * its byte.
// It may be too high by the rounding of float4 sums. The bytes go on to a multiple of 8.
double mean_cost(const MeanEnvelope& envelope, const std::uint8_t* bytes, std::int64_t count,
                 double low, float step);
// The same for each of several summaries.
void mean_costs(const MeanEnvelope& envelope, std::span<const Summary> summaries, double* costs);

inline constexpr int kMostRowLanes = 32;
inline constexpr std::uint16_t kSaturated = 0xFFFF;

// How many rows bound_lanes() takes on this CPU.
int row_lanes();

enum class LaneStage : std::uint8_t { envelopes, blocks, table };

// All values are whole units, and all arrays go channel by channel.
struct LaneJob {
  std::int64_t rows;     // the query's length
  std::int64_t columns;  // the length of each lane's series
  int channels;
  Band band;
  const std::uint16_t* query;
  const std::uint16_t* lower;  // its envelope, for each column
  const std::uint16_t* upper;
  // Its extent in blocks of this length, the last of which takes what is left over.
  std::int64_t block;
  const std::uint16_t* block_lows;
  const std::uint16_t* block_highs;

  // Four bytes of each lane in turn. An element is within `slack` of offset + slope * its byte.
  const std::uint32_t* words;
  const float* offsets;  // of each lane, for each channel
  const float* slopes;
  const std::uint16_t* slacks;
  int lanes_used;

  // A gap g costs e = min(g, widest_gap) * gap_factor, or e * e / 65536 if squared.
  bool squared;
  std::uint16_t widest_gap;
  std::uint16_t gap_factor;
  std::uint16_t limit;  // below kSaturated
  LaneStage stage;

  std::uint16_t* scratch;

  [[nodiscard]] std::int64_t padded_columns() const { return CopyView::plane_bytes(columns); }
  // In vectors, with some to spare for aligning them.
  [[nodiscard]] std::int64_t scratch_size() const {
    return (channels + 5) * padded_columns() + 2 * rows + 2 * std::int64_t{channels} + 36;
  }
};

// For each lane a lower bound on its sum, or any value above the limit if the sum is.
void bound_lanes(const LaneJob& job, std::array<std::uint16_t, kMostRowLanes>& bounds);

}  // namespace timewarp
