#include "core/dtw/svg_links.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/series/channels.hpp"
#include "core/series/summary.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kStretches = 1600;
// Of a series' range.
constexpr double kStandsOut = 0.05;
constexpr double kMismatchWeight = 3;

// Follows one series along a path.
class Follow {
 public:
  explicit Follow(const Series& series) : series_(series), reader_(series) {
    constexpr std::int64_t kSamples = 101;
    for (int channel = 0; channel < std::min(series.channels(), kMostChannels); ++channel) {
      const OwnedSeries own = series.channels() > 1 ? channel_of(series, channel) : OwnedSeries();
      Vector<Bucket> buckets = summarize(series.channels() > 1 ? own.view() : series, kSamples);
      Bucket& all = levels_.emplace_back(buckets[0]);
      for (const Bucket& bucket : buckets) {
        all.lowest = std::min(all.lowest, bucket.lowest);
        all.highest = std::max(all.highest, bucket.highest);
      }
      std::sort(buckets.begin(), buckets.end(),
                [](const Bucket& x, const Bucket& y) { return x.typical < y.typical; });
      all.typical = buckets[buckets.size() / 2].typical;
    }
  }

  // Moves on to a position, and gives how many more have its element.
  std::int64_t reach(std::int64_t position) {
    while (end_ <= position) {
      const Run run = reader_.next_run().value();
      element_ = run.value;
      end_ += run.length;
    }
    return end_ - position;
  }

  [[nodiscard]] double element() const { return element_; }

  // How far the element is from the usual level, from 0 to 1.
  [[nodiscard]] double prominence() const {
    if (series_.kind() == Kind::labels) return element_ == levels_[0].typical ? 0 : 1;
    double most = 0;
    for (int channel = 0; channel < std::ssize(levels_); ++channel) {
      const auto [lowest, highest, usual] = levels_[channel];
      const double value = fraction_between(lowest, highest, series_.number_of(element_, channel));
      most = std::max(most, std::abs(value - fraction_between(lowest, highest, usual)));
    }
    return most;
  }

 private:
  static constexpr int kMostChannels = 8;

  Series series_;
  SeriesReader reader_;
  Vector<Bucket> levels_;
  double element_ = 0;
  std::int64_t end_ = 0;
};

// Keeps at most `most` of those in a role, evenly.
void thin_out(Vector<Link>& links, Link::Role role, std::int64_t most) {
  const std::int64_t count = std::count_if(links.begin(), links.end(),
                                           [&](const Link& link) { return link.role == role; });
  std::int64_t seen = 0;
  std::erase_if(
      links, [&](const Link& link) { return link.role == role && seen++ * most % count >= most; });
}

}  // namespace

Links choose_links(const Series& a, const Series& b, Alignment& path) {
  Links chosen;
  if (a.empty() || b.empty()) return chosen;
  Follow first(a);
  Follow second(b);
  const std::int64_t stretch = (a.length() + b.length()) / kStretches + 1;
  std::int64_t stretch_end = 0;  // in i + j
  double best = 0;
  while (std::optional<PathLeg> leg = path.next_leg()) {
    chosen.sum += leg->step.cost * static_cast<double>(leg->count);
    while (leg->count > 0) {
      const auto [i, j, cost] = leg->step;
      const std::int64_t a_left = first.reach(i);
      const std::int64_t b_left = second.reach(j);
      const bool differs =
          a.kind() == Kind::labels && a.label_of(first.element()) != b.label_of(second.element());
      const double weight = differs ? kMismatchWeight : first.prominence() + second.prominence();
      const Link link{i, j, first.element(), second.element(),
                      differs                   ? Link::Role::mismatch
                      : weight > 2 * kStandsOut ? Link::Role::shape
                                                : Link::Role::idle};
      const bool is_new_stretch = i + j >= stretch_end;
      if (is_new_stretch) {
        stretch_end = ((i + j) / stretch + 1) * stretch;
        chosen.links.emplace_back();
      }
      if (is_new_stretch || weight > best) {
        chosen.links.back() = link;
        best = weight;
      }
      const std::int64_t pace = std::max<std::int64_t>(leg->down + leg->right, 1);
      leg->advance(
          std::min({leg->count, (stretch_end - i - j - 1) / pace + 1,
                    leg->down != 0 ? a_left : leg->count, leg->right != 0 ? b_left : leg->count}));
      tick(8);
    }
  }
  constexpr std::int64_t kFewEnoughForAll = 130;
  if (std::ssize(chosen.links) <= kFewEnoughForAll) return chosen;
  const bool is_all_idle =
      std::all_of(chosen.links.begin(), chosen.links.end(),
                  [](const Link& link) { return link.role == Link::Role::idle; });
  thin_out(chosen.links, Link::Role::mismatch, 80);
  thin_out(chosen.links, Link::Role::shape, 100);
  thin_out(chosen.links, Link::Role::idle, is_all_idle ? 100 : 10);
  return chosen;
}

}  // namespace timewarp
