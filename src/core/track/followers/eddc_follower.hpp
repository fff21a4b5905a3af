// Follows eddc with its online form: the tables of the unchanged prefix stay, and each letter after
// it, or appended to the reference, costs O(letters (m + n)^2). Those tables are too large for a
// row, so nothing is saved.
//
// The online form works on elements, so on long runs the plain function is far faster than building
// it. It is then built only once a row's writes would have paid for it, and is dropped by a write
// that the plain function serves sooner.
#pragma once

#include "core/eddc/tiles/online.hpp"
#include "core/track/followers/follower.hpp"

namespace timewarp {

// The entries of the tables of eddc that target letters `from` to `to` bring, counting an entry
// once for all the letters of the alphabet.
inline double eddc_cells(std::int64_t source_length, std::int64_t from, std::int64_t to) {
  const auto m = static_cast<double>(source_length);
  const auto triangle = [](double length) { return length * (length + 1) / 2; };
  return (from == 0 ? triangle(m) : 0) + m * static_cast<double>(to - from) +
         triangle(static_cast<double>(to)) - triangle(static_cast<double>(from));
}

class EddcFollower final : public Follower {
 public:
  // The bytes of `reference` must outlive the follower.
  EddcFollower(const Series& reference, EditCosts costs)
      : reference_(reference), costs_(std::move(costs)) {}

  Outcome follow(const Series& series, const Change& change, double room) override;
  bool take_longer_reference(const Series& reference) override {
    reference_ = reference;
    return true;
  }

 private:
  std::optional<Outcome> extend(const Series& series, const Change& change);

  Series reference_;
  EditCosts costs_;
  std::optional<OnlineEddc> online_;
  double credit_ = 0;  // the time that the online form would have saved of late, in builds of it
};

}  // namespace timewarp
