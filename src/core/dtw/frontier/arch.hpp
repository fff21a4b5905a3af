// A concave stretch of a piecewise linear function: the "mega-segment" of Boneh et al.
//
// Its ends are active points, where a ray can start, and the bends inside are passive points. A
// wave no flatter than the chord starts a short ray at one end, which meets the arch again before
// the other. Such a ray moves neither end, so it is left pending until the ramps are needed; of
// several from one end, only the flattest matters.
#pragma once

#include <array>
#include <cassert>
#include <cstdint>

#include "core/dtw/frontier/fixed_point.hpp"
#include "core/dtw/frontier/two_ended_array.hpp"

namespace timewarp {

inline constexpr std::size_t kCacheLine = 64;

// Slopes "from" an end are those met when walking away from it. This turns a slope or a rise from
// the low end into one from `From`, and back.
template <End From, typename Int>
Int seen_from(const Int& slope) {
  return From == kLowEnd ? slope : -slope;
}

template <typename Int>
class Arch {
 public:
  // Some steps at one end: whole ramps, and `rest` steps of the next.
  struct Part {
    End end;
    std::int64_t length;
    std::int64_t ramps;
    std::int64_t rest;
  };

  [[nodiscard]] std::int64_t length() const { return length_; }
  [[nodiscard]] const Int& rise() const { return rise_; }
  [[nodiscard]] std::int64_t ramp_count() const { return ramps_.size(); }

  // The slope of the chord from each end, rounded up.
  [[nodiscard]] std::array<Int, 2> chord_slopes() const {
    if (ramps_.size() == 1) return {slope<kLowEnd>(), slope<kHighEnd>()};
    const Int rounded = quotient(rise_, length_);
    const Int rest = rise_ - rounded * length_;
    return {rounded + (rest > 0 ? 1 : 0), (rest < 0 ? 1 : 0) - rounded};
  }

  void clear() {
    ramps_.clear();
    length_ = 0;
    rise_ = tilt_ = 0;
    pending_ = {kDead<Int>, kDead<Int>};
  }

  [[gnu::always_inline]] void prefetch() const {
    constexpr std::int64_t kMostRamps = 64;  // from each end
    constexpr std::int64_t kStride = std::max<std::size_t>(kCacheLine / sizeof(Ramp<Int>), 1);
    const std::int64_t count = std::min(ramps_.size() / 2 + 1, kMostRamps);
    for (std::int64_t index = 0; index < count; index += kStride) {
      __builtin_prefetch(&ramp<kLowEnd>(index));
      __builtin_prefetch(&ramp<kHighEnd>(index));
    }
  }

  // Adds `tilt` to every slope, and then takes a short ray from each end.
  [[gnu::always_inline]] void defer(const Int& tilt, const std::array<Int, 2>& rays) {
    tilt_ += tilt;
    rise_ += tilt * length_;
    pending_ = {std::min<Int>(pending_[kLowEnd] + tilt, rays[kLowEnd]),
                std::min<Int>(pending_[kHighEnd] - tilt, rays[kHighEnd])};
  }

  // Shoots the pending rays. The methods below need this to have been done.
  [[gnu::always_inline]] void flush() {
    if (slope<kLowEnd>() > pending_[kLowEnd]) shoot<kLowEnd>(pending_[kLowEnd], 0, 0);
    if (slope<kHighEnd>() > pending_[kHighEnd]) shoot<kHighEnd>(pending_[kHighEnd], 0, 0);
    pending_ = {kDead<Int>, kDead<Int>};
  }

  // The first slope from an end.
  template <End From>
  [[nodiscard]] Int slope() const {
    return seen_from<From, Int>(ramp<From>().slope + tilt_);
  }

  // Adds steps at an end. Their slope from it is at least the first slope there.
  template <End At>
  void grow(std::int64_t length, const Int& slope) {
    put<At>(length, slope);
    length_ += length;
    rise_ += seen_from<At>(slope) * length;
  }

  // Removes steps from an end, but not all of them.
  template <End At>
  void shed(std::int64_t length) {
    assert(length < length_);

    length_ -= length;
    while (length > 0) {
      const std::int64_t taken = std::min(ramp<At>().length, length);
      rise_ -= (ramp<At>().slope + tilt_) * taken;
      length -= taken;
      shorten<At>(taken);
      tick(kStepWork<Int>);
    }
  }

  // Of the two sides of a position inside, the one with fewer ramps. Finding it and handing it over
  // takes time in proportion to its ramps, which adds up to a logarithm for each ramp ever added.
  [[nodiscard]] Part lighter_side(std::int64_t position) const {
    std::int64_t below = position;
    std::int64_t above = length_ - position;
    for (std::int64_t ramps = 0;; ++ramps) {
      if (below < ramp<kLowEnd>(ramps).length) return {kLowEnd, position, ramps, below};
      if (above < ramp<kHighEnd>(ramps).length) return {kHighEnd, length_ - position, ramps, above};
      below -= ramp<kLowEnd>(ramps).length;
      above -= ramp<kHighEnd>(ramps).length;
    }
  }

  [[nodiscard]] Part whole(End end) const { return {end, length_, ramps_.size(), 0}; }

  // Moves a part at end `At` to the facing end of `to`. Together they are concave.
  template <End At>
  void hand_over(const Part& part, Arch& to) {
    constexpr End kFacing = opposite(At);
    const Int retilt = tilt_ - to.tilt_;
    const std::int64_t count = part.ramps;
    Int rise = tilt_ * part.length;
    tick(kStepWork<Int> * count);
    to.ramps_.template extend<kFacing>(count);
    for (std::int64_t index = 0; index < count; ++index) {
      const Ramp<Int> moved = ramp<At>(index);
      rise += moved.slope * moved.length;
      to.ramp<kFacing>(count - 1 - index) = {moved.length, moved.slope + retilt};
    }
    ramps_.template remove<At>(count);
    if (part.rest > 0) {
      rise += ramp<At>().slope * part.rest;
      to.put<kFacing>(part.rest, -slope<At>());
      ramp<At>().length -= part.rest;
    }
    length_ -= part.length;
    rise_ -= rise;
    to.length_ += part.length;
    to.rise_ += rise;
  }

  // Lets a ray that has come `length` steps, and arrives `excess` below this end, run on until it
  // meets the arch, and makes it part of the arch. It must not pass below the other end.
  template <End From>
  void shoot(const Int& ray, std::int64_t length, Int excess) {
    length_ += length;
    rise_ += seen_from<From, Int>(ray * length + excess);
    for (; !ramps_.empty(); ramps_.template remove<From>(1)) {
      const Int left = excess - (ray - slope<From>()) * ramp<From>().length;
      if (left < 0) break;
      excess = left;
      length += ramp<From>().length;
      tick(kStepWork<Int>);
    }
    if (excess > 0) {
      // They meet on this ramp, perhaps between two points.
      const Int met = slope<From>();
      const auto under = static_cast<std::int64_t>(quotient(excess, ray - met));
      excess -= (ray - met) * under;
      length += under;
      shorten<From>(under + (excess > 0 ? 1 : 0));
      if (excess > 0) put<From>(1, met + excess);
    }
    if (length > 0) put<From>(length, ray);
  }

  // Calls visit(length, slope from that end) for each ramp, starting at an end.
  template <End From, typename Visit>
  void for_each_ramp(Visit& visit) const {
    for (std::int64_t index = 0; index < ramps_.size(); ++index) {
      visit(ramp<From>(index).length, seen_from<From, Int>(ramp<From>(index).slope + tilt_));
      tick(kStepWork<Int>);
    }
  }

 private:
  template <End From>
  [[nodiscard]] Ramp<Int>& ramp(std::int64_t index = 0) const {
    return ramps_.template at<From>(index);
  }

  template <End At>
  void shorten(std::int64_t steps) {
    if ((ramp<At>().length -= steps) == 0) ramps_.template remove<At>(1);
  }

  template <End At>
  [[gnu::always_inline]] void put(std::int64_t length, const Int& slope) {
    const Int stored = seen_from<At>(slope) - tilt_;
    if (!ramps_.empty() && ramp<At>().slope == stored) {
      ramp<At>().length += length;
    } else {
      ramps_.template extend<At>(1);
      ramp<At>() = {length, stored};
    }
  }

  std::int64_t length_ = 0;
  Int rise_ = 0;
  Int tilt_ = 0;
  std::array<Int, 2> pending_{kDead<Int>, kDead<Int>};  // the slope of the ray from each end
  TwoEndedArray<Ramp<Int>> ramps_;                      // their slopes lack tilt_
};

}  // namespace timewarp
