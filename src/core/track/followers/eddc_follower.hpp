// Follows eddc with its online form: the tables of the unchanged prefix stay, and each letter after
// it costs O(letters (m + n)^2). Those tables are too large for a row, so nothing is saved.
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

  Outcome follow(const Series& series, const Change& change, double /*room*/) override {
    // A letter that comes or goes can change the closed costs, and with them every entry.
    if (online_ && change.prefix > 0 &&
        &Alphabet(costs_, reference_, series).model() == &online_->alphabet().model()) {
      if (!change.is_append()) online_->truncate(Side::target, change.prefix);
      if (online_->extend(Side::target, series)) {
        return {online_->distance(), change.is_append() ? Service::append : Service::edit,
                eddc_cells(reference_.length(), change.prefix, series.length())};
      }
    }
    online_.emplace(costs_, reference_, series);
    return {online_->distance(), Service::recompute,
            eddc_cells(reference_.length(), 0, series.length())};
  }

 private:
  Series reference_;
  EditCosts costs_;
  std::optional<OnlineEddc> online_;
};

}  // namespace timewarp
