// Rules out windows of a z-normalised search, sixteen neighbours at a time, one in each float4
// lane.
//
// A group goes on to the next stage only while one of its windows may be within the limit:
//   1. its gaps to the pattern's envelope, likely large ones first (LB_Keogh);
//   2. the pattern's gaps to the envelope of what is left (LB_Improved: Lemire, 2009);
//   3. the table itself, less the cells that those gaps ahead of them push above the limit.
// The cascade follows Rakthanmanon et al., "Searching and mining trillions of time series
// subsequences under dynamic time warping" (2012). The limit is widened by all that float4 can
// lose, so a window that is ruled out is truly above it.
//
// Means and deviations come from sums that start at an element which all windows of a block share,
// and run outward. Nothing is subtracted from a sum, so neither a large offset nor a spike outside
// a window costs it any precision.
#pragma once

#include <cstdint>
#include <span>

#include "core/runtime/memory.hpp"

namespace timewarp {

class ShapeFilter {
 public:
  static constexpr int kGroup = 16;

  // `pattern` is z-normalised, and `radius` is below its length.
  ShapeFilter(std::span<const double> pattern, std::int64_t radius);

  // The most windows that load() takes.
  [[nodiscard]] std::int64_t block_size() const {
    return state_.length < kGroup ? state_.length : state_.length / kGroup * kGroup;
  }

  // Takes the elements of some consecutive windows.
  void load(std::span<const double> elements);

  // Bit i is set unless window first + i of the block is surely above the limit. `first` is a
  // multiple of kGroup. Bits past the block's end mean nothing.
  std::uint32_t survivors(std::int64_t first, double limit);

  // What the vector code works on.
  struct State {
    struct Gate {
      std::int64_t column;
      float lower;
      float upper;
    };
    static constexpr int kGatesAtOnce = 8;

    std::int64_t length;
    std::int64_t radius;
    Vector<float> pattern;
    Vector<float> lower;
    Vector<float> upper;
    Vector<Gate> gates;  // the envelope in the order of stage 1, padded with open gates

    // Of the block: elements less the shared one, and each window's sums of them and their squares,
    // to its left and to its right.
    Vector<float> elements;
    Vector<double> sums;
    // Element x of window w is x * scales[w] + shifts[w]. A scale of 0 means that it is unknown.
    Vector<float> scales;
    Vector<float> shifts;

    Vector<float> lanes;  // several arrays of a vector an element
  };

 private:
  State state_;
  bool usable_;
};

}  // namespace timewarp
