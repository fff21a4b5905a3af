#include "core/track/followers/eddc_follower.hpp"

#include <algorithm>

#include "core/eddc/distance.hpp"

namespace timewarp {
namespace {

// The online form is built at once if the plain function would take this share of its time anyway.
constexpr double kCheapBuildShare = 0.8;
// Adding any number of letters reads the tables once, which takes this long over their length.
constexpr double kLettersOfOneRead = 8;

}  // namespace

// Times are in builds of the online form, which takes as long as method matrix.
Outcome EddcFollower::follow(const Series& series, const Change& change, double /*room*/) {
  const Alphabet alphabet(costs_, reference_, series);
  const double plain_time = eddc_time_over_matrix(alphabet.model(), reference_, series);
  const auto length = static_cast<double>(reference_.length() + series.length());
  const double kept =
      static_cast<double>((online_ ? online_->length(Side::source) : reference_.length()) +
                          change.prefix) /
      length;
  const double online_time = std::min(1.0, 1 - kept * kept * kept + kLettersOfOneRead / length);
  const bool always_online = plain_time >= kCheapBuildShare;

  // A letter that comes or goes can change the closed costs, and with them every entry.
  if (online_ && change.prefix > 0 && &alphabet.model() == &online_->alphabet().model() &&
      (always_online || online_time <= plain_time)) {
    if (const std::optional<Outcome> outcome = extend(series, change)) return *outcome;
  }
  online_.reset();
  credit_ = change.prefix > 0 && online_time < plain_time ? credit_ + plain_time - online_time : 0;
  const double cells = eddc_cells(reference_.length(), 0, series.length());
  if (always_online || credit_ >= 1) {
    credit_ = 0;
    online_.emplace(costs_, reference_, series);
    return {online_->distance(), Service::recompute, cells};
  }
  FirstStageCache stages;
  return {eddc_distance(costs_, stages, reference_, series), Service::recompute, cells};
}

std::optional<Outcome> EddcFollower::extend(const Series& series, const Change& change) {
  if (!change.is_append()) online_->truncate(Side::target, change.prefix);
  const std::int64_t had = online_->length(Side::source);
  if (had < reference_.length() && !online_->extend(Side::source, reference_)) return std::nullopt;
  if (change.prefix < series.length() && !online_->extend(Side::target, series))
    return std::nullopt;
  const double for_reference =
      had == reference_.length() ? 0 : eddc_cells(change.prefix, had, reference_.length());
  return Outcome{online_->distance(), change.is_append() ? Service::append : Service::edit,
                 for_reference + eddc_cells(reference_.length(), change.prefix, series.length())};
}

}  // namespace timewarp
