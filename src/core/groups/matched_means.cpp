#include "core/groups/matched_means.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace timewarp {

void MatchedMeans::Pieces::clear() {
  ends.clear();
  counts.clear();
  tallies.clear();
}

void MatchedMeans::Pieces::open(std::int64_t end) {
  ends.push_back(end);
  counts.push_back(0);
  for (int channel = 0; channel < channels; ++channel) tallies.push_back({0, 0});
  tick(channels);
}

// The count moves with the last channel.
void MatchedMeans::Pieces::add_to_last(double count, int channel, Tally tally) {
  Tally& own = tallies[tallies.size() - channels + channel];
  own.sum += tally.sum;
  const bool agrees = counts.back() == 0 || own.only == tally.only;
  own.only = agrees ? tally.only : std::numeric_limits<double>::quiet_NaN();
  if (channel == channels - 1) counts.back() += count;
}

double MatchedMeans::add(const Series& series, Alignment& path, double weight) {
  added_.clear();
  double cost = 0;
  std::int64_t entry = 0;
  std::int64_t entry_end = series.entry_length(0);
  const auto match = [&](std::int64_t end, std::int64_t times) {
    if (added_.ends.empty() || added_.ends.back() < end) added_.open(end);
    const double count = weight * static_cast<double>(times);
    for (int channel = 0; channel < added_.channels; ++channel) {
      const double number = series.number_of(series.entry_value(entry), channel);
      added_.add_to_last(count, channel, {number * count, number});
    }
  };
  while (std::optional<PathLeg> leg = path.next_leg()) {
    cost += leg->step.cost * static_cast<double>(leg->count);
    while (leg->count > 0) {
      while (entry_end <= leg->step.i) entry_end += series.entry_length(++entry);
      const std::int64_t cells =
          leg->down == 0 ? leg->count : std::min(leg->count, entry_end - leg->step.i);
      const std::int64_t j = leg->step.j;
      match(j + 1, leg->right == 0 ? cells : 1);
      // The first and the last may be matched by other legs too.
      if (leg->right != 0 && cells > 2) match(j + cells - 1, 1);
      if (leg->right != 0 && cells > 1) match(j + cells, 1);
      leg->advance(cells);
      tick();
    }
  }
  merge();
  return cost;
}

void MatchedMeans::merge() {
  if (total_.ends.empty()) return std::swap(total_, added_);
  merged_.clear();
  const auto take = [&](const Pieces& from, std::size_t& at) {
    for (int channel = 0; channel < from.channels; ++channel)
      merged_.add_to_last(from.counts[at], channel, from.tallies[at * from.channels + channel]);
    at += from.ends[at] == merged_.ends.back() ? 1 : 0;
  };
  for (std::size_t old = 0, fresh = 0; old < total_.ends.size();) {
    merged_.open(std::min(total_.ends[old], added_.ends[fresh]));
    take(total_, old);
    take(added_, fresh);
  }
  std::swap(total_, merged_);
}

OwnedSeries MatchedMeans::take_means() {
  SeriesBuilder builder;
  Vector<double> element(total_.channels);
  std::int64_t start = 0;
  for (std::size_t piece = 0; piece < total_.ends.size(); ++piece) {
    for (int channel = 0; channel < total_.channels; ++channel) {
      const Tally tally = total_.tallies[piece * total_.channels + channel];
      element[channel] = std::isnan(tally.only) ? tally.sum / total_.counts[piece] : tally.only;
    }
    builder.add_vector(element, total_.ends[piece] - start);
    start = total_.ends[piece];
  }
  total_.clear();
  return OwnedSeries(builder);
}

}  // namespace timewarp
