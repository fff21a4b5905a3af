// What is remembered about one series so that its distance from one reference is cheap to update.
#pragma once

#include <cstdint>

#include "core/series/change.hpp"
#include "core/track/followers/state.hpp"

namespace timewarp {

enum class Service : std::uint8_t { append, edit, recompute };

struct Outcome {
  double distance;
  Service service;
  double cells;
};

// A new follower has seen the empty series. After an exception it can only be destroyed.
class Follower {
 public:
  Follower() = default;
  Follower(const Follower&) = delete;
  Follower& operator=(const Follower&) = delete;
  virtual ~Follower() = default;

  // `series` is the one seen last, after `change`. The follower aims to hold no more than `room`
  // bytes afterwards; with 0, it will not be asked to follow again.
  virtual Outcome follow(const Series& series, const Change& change, double room) = 0;

  // The reference has grown at its end; the bytes of the old one may be gone. A follower that can
  // go on from there takes the new one for its next follow(), and says so.
  virtual bool take_longer_reference(const Series& /*reference*/) { return false; }

  // What an append needs, in as far as that is small enough to store in a row.
  virtual void save(StateWriter& /*out*/) const {}
  // Makes a new follower one that has seen `series`, from what save() wrote. Throws DamagedState.
  virtual void load(StateReader& /*in*/, const Series& /*series*/) {}
};

}  // namespace timewarp
