#include "core/find/event_picks.hpp"

#include <algorithm>
#include <cassert>
#include <limits>
#include <numeric>
#include <utility>

namespace timewarp {
namespace {

constexpr std::int64_t kSmallestBatch = 256;

bool is_better(const Match& a, const Match& b) {
  tick(2);
  return a.distance != b.distance ? a.distance < b.distance : a.end < b.end;
}

std::int64_t length_of(const Match& match) { return match.end - match.start + 1; }

}  // namespace

EventPicks::EventPicks(std::int64_t count, double overlap, std::int64_t reach)
    : count_(count), overlap_(overlap), reach_(reach), settle_at_size_(kSmallestBatch) {
  assert(count >= 1 && overlap >= 0 && overlap < 1);
  taken_bar_.reset(count);
  spaced_bar_.reset(count);
}

bool EventPicks::clash(const Match& a, const Match& b) const {
  const std::int64_t shared = std::min(a.end, b.end) - std::max(a.start, b.start) + 1;
  const auto shorter = static_cast<double>(std::min(length_of(a), length_of(b)));
  // For a whole number, this is the same as being above the product rounded up.
  return static_cast<double>(shared - 1) >= overlap_ * shorter;
}

void EventPicks::offer(const Match& candidate) {
  assert(waiting_.empty() || waiting_.back().end < candidate.end);
  // Zones of two reaches, of which every other one counts.
  const std::int64_t zone = candidate.end / (2 * reach_);
  if (zone != zone_) spaced_bar_.offer(std::exchange(zone_best_, kInfinity));
  zone_ = zone;
  if (zone % 2 == 0) zone_best_ = std::min(zone_best_, candidate.distance);
  waiting_.push_back(candidate);
}

void EventPicks::pass(std::int64_t end) {
  if (std::ssize(waiting_) < settle_at_size_ || end - settled_to_ < 4 * reach_) return;
  settle(end - reach_ + 1);
  settled_to_ = end;
  settle_at_size_ = std::max(kSmallestBatch, 2 * std::ssize(waiting_));
}

// Later candidates may cover any position from `first_open_position` on.
void EventPicks::settle(std::int64_t first_open_position) {
  const double worst = bar();
  std::erase_if(waiting_, [&](const Match& candidate) { return candidate.distance > worst; });
  refill(fates_, std::ssize(waiting_), Fate::open);
  refill<std::int64_t>(order_, std::ssize(waiting_), 0);
  std::iota(order_.begin(), order_.end(), 0);
  std::sort(order_.begin(), order_.end(),
            [&](std::int64_t a, std::int64_t b) { return is_better(waiting_[a], waiting_[b]); });
  std::int64_t longest = 0;
  for (const Match& candidate : waiting_) longest = std::max(longest, length_of(candidate));

  for (const std::int64_t index : order_) {
    tick(4);
    const Match& candidate = waiting_[index];
    if (fates_[index] == Fate::skipped) continue;
    if (candidate.end >= first_open_position) {
      // Worse candidates that overlap it must wait for its fate.
      first_open_position = std::min(first_open_position, candidate.start);
      continue;
    }
    skip_neighbours(index, longest);
    fates_[index] = Fate::taken;
    taken_.push_back(candidate);
    taken_bar_.offer(candidate.distance);
  }

  std::size_t kept = 0;
  for (std::size_t index = 0; index < waiting_.size(); ++index) {
    if (fates_[index] == Fate::open) waiting_[kept++] = waiting_[index];
  }
  waiting_.resize(kept);
  if (std::ssize(taken_) / 2 > count_) keep_best();
}

void EventPicks::skip_neighbours(std::int64_t index, std::int64_t longest) {
  const Match& match = waiting_[index];
  const auto skip_if_clashing = [&](std::int64_t other) {
    if (fates_[other] == Fate::open && clash(match, waiting_[other])) fates_[other] = Fate::skipped;
    tick();
  };
  for (std::int64_t other = index - 1; other >= 0 && waiting_[other].end >= match.start; --other) {
    skip_if_clashing(other);
  }
  for (std::int64_t other = index + 1;
       other < std::ssize(waiting_) && waiting_[other].end < match.end + longest; ++other) {
    skip_if_clashing(other);
  }
}

void EventPicks::keep_best() {
  std::sort(taken_.begin(), taken_.end(), is_better);
  taken_.resize(std::min(std::ssize(taken_), count_));
}

Vector<Match> EventPicks::finish() {
  settle(std::numeric_limits<std::int64_t>::max());
  keep_best();
  return std::move(taken_);
}

}  // namespace timewarp
