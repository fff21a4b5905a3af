// A concave stretch of a piecewise linear function: the "mega-segment" of Boneh et al.
//
// Its ends are active points, where a ray can start, and the bends inside are passive points. A
// wave no flatter than the chord starts a short ray at one end, which meets the arch again before
// the other. Such a ray moves neither end, so it is left pending until the ramps are needed; of
// several from one end, only the flattest matters.
#pragma once

#include <array>
#include <cstdint>

#include <boost/circular_buffer.hpp>

#include "core/dtw/fixed_point.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

// An end of a stretch. Slopes "from" an end are those met when walking away from it.
enum End : std::uint8_t { kLowEnd, kHighEnd };

constexpr End opposite(End end) { return end == kLowEnd ? kHighEnd : kLowEnd; }

// Turns a slope or a rise from the low end into one from `From`, and back.
template <End From, typename Int>
Int seen_from(const Int& slope) {
  return From == kLowEnd ? slope : -slope;
}

template <typename Int>
class Arch {
 public:
  [[nodiscard]] std::int64_t length() const { return length_; }
  [[nodiscard]] const Int& rise() const { return rise_; }
  [[nodiscard]] std::int64_t ramp_count() const { return std::ssize(ramps_); }

  // The slope of the chord from each end, rounded up.
  [[nodiscard]] std::array<Int, 2> chord_slopes() const {
    if (ramps_.size() == 1) return {slope<kLowEnd>(), slope<kHighEnd>()};
    const Int rounded = quotient(rise_, length_);
    const Int rest = rise_ - rounded * length_;
    return {rounded + (rest > 0 ? 1 : 0), (rest < 0 ? 1 : 0) - rounded};
  }

  void clear() {
    constexpr std::size_t kKeptCapacity = 64;
    ramps_.erase_end(ramps_.size());
    if (ramps_.capacity() > kKeptCapacity) ramps_.set_capacity(0);
    length_ = 0;
    rise_ = tilt_ = 0;
    pending_ = {kDead<Int>, kDead<Int>};
  }

  // Adds `tilt` to every slope, and then takes a short ray from each end.
  void defer(const Int& tilt, const std::array<Int, 2>& rays) {
    tilt_ += tilt;
    rise_ += tilt * length_;
    pending_ = {std::min<Int>(pending_[kLowEnd] + tilt, rays[kLowEnd]),
                std::min<Int>(pending_[kHighEnd] - tilt, rays[kHighEnd])};
  }

  // Shoots the pending rays. The methods below need this to have been done.
  void flush() {
    if (slope<kLowEnd>() > pending_[kLowEnd]) shoot<kLowEnd>(pending_[kLowEnd], 0, 0);
    if (slope<kHighEnd>() > pending_[kHighEnd]) shoot<kHighEnd>(pending_[kHighEnd], 0, 0);
    pending_ = {kDead<Int>, kDead<Int>};
  }

  // The first slope from an end.
  template <End From>
  [[nodiscard]] Int slope() const {
    return seen_from<From, Int>((From == kLowEnd ? ramps_.front() : ramps_.back()).slope + tilt_);
  }

  // Adds steps at an end. Their slope from it is at least the first slope there.
  template <End At>
  void grow(std::int64_t length, const Int& slope) {
    put<At>({length, seen_from<At>(slope) - tilt_});
    length_ += length;
    rise_ += seen_from<At>(slope) * length;
  }

  // Removes `length` steps from an end, and adds them to the far end of `to`, if there is one.
  template <End At>
  void shed(std::int64_t length, Arch* to) {
    length_ -= length;
    while (length > 0) {
      Ramp<Int>& ramp = outermost<At>();
      const std::int64_t taken = std::min(ramp.length, length);
      const Int slope = ramp.slope + tilt_;
      rise_ -= slope * taken;
      if (to != nullptr) to->grow<opposite(At)>(taken, seen_from<opposite(At)>(slope));
      length -= taken;
      ramp.length -= taken;
      if (ramp.length == 0) pop<At>();
      tick(kStepWork<Int>);
    }
  }

  // The end that has fewer ramps between it and `position`. Finding it, and shedding that side,
  // takes time in proportion to the smaller part, which adds up to a logarithm for each ramp.
  [[nodiscard]] End lighter_end(std::int64_t position) const {
    std::int64_t below = position;
    std::int64_t above = length_ - position;
    for (auto low = ramps_.begin(), high = ramps_.end();; tick()) {
      if ((below -= (low++)->length) <= 0) return kLowEnd;
      if ((above -= (--high)->length) <= 0) return kHighEnd;
    }
  }

  // Lets a ray that has come `length` steps, and arrives `excess` below this end, run on until it
  // meets the arch, and makes it part of the arch. It must not pass below the other end.
  template <End From>
  void shoot(const Int& ray, std::int64_t length, Int excess) {
    length_ += length;
    rise_ += seen_from<From, Int>(ray * length + excess);
    for (; !ramps_.empty(); pop<From>()) {
      const Int left = excess - (ray - slope<From>()) * outermost<From>().length;
      if (left < 0) break;
      excess = left;
      length += outermost<From>().length;
      tick(kStepWork<Int>);
    }
    if (excess > 0) {
      // They meet on this ramp, perhaps between two points.
      const Int met = slope<From>();
      const auto under = static_cast<std::int64_t>(quotient(excess, ray - met));
      excess -= (ray - met) * under;
      length += under;
      outermost<From>().length -= under + (excess > 0 ? 1 : 0);
      if (outermost<From>().length == 0) pop<From>();
      if (excess > 0) put<From>({1, seen_from<From, Int>(met + excess) - tilt_});
    }
    if (length > 0) put<From>({length, seen_from<From>(ray) - tilt_});
  }

  // Calls visit(length, slope from that end) for each ramp, starting at an end.
  template <End From, typename Visit>
  void for_each_ramp(Visit& visit) const {
    for (std::size_t index = 0; index < ramps_.size(); ++index) {
      const Ramp<Int>& ramp = ramps_[From == kLowEnd ? index : ramps_.size() - 1 - index];
      visit(ramp.length, seen_from<From, Int>(ramp.slope + tilt_));
      tick(kStepWork<Int>);
    }
  }

 private:
  template <End At>
  Ramp<Int>& outermost() {
    return At == kLowEnd ? ramps_.front() : ramps_.back();
  }

  template <End At>
  void pop() {
    At == kLowEnd ? ramps_.pop_front() : ramps_.pop_back();
  }

  template <End At>
  void put(const Ramp<Int>& ramp) {
    if (!ramps_.empty() && outermost<At>().slope == ramp.slope) {
      outermost<At>().length += ramp.length;
      return;
    }
    if (ramps_.full()) [[unlikely]] {
      ramps_.set_capacity(2 * ramps_.size() + 4);
    }
    At == kLowEnd ? ramps_.push_front(ramp) : ramps_.push_back(ramp);
  }

  boost::circular_buffer<Ramp<Int>, Allocator<Ramp<Int>>> ramps_;  // their slopes lack tilt_
  std::int64_t length_ = 0;
  Int rise_ = 0;
  Int tilt_ = 0;
  std::array<Int, 2> pending_{kDead<Int>, kDead<Int>};  // the slope of the ray from each end
};

}  // namespace timewarp
