#include "core/find/finder.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <string>

#include "core/find/event_picks.hpp"
#include "core/search/scans/pattern.hpp"

namespace timewarp {
namespace {

void require_overlap(double overlap) {
  if (overlap >= 0 && overlap < 1) return;
  throw Error(ErrorCode::bad_argument,
              "overlap must be at least 0 and below 1, not " + describe_number(overlap));
}

// A long run that matches holds a match for every two reaches at least.
void require_room_for_repeats(std::int64_t repeats, std::int64_t reach, std::int64_t wanted) {
  const std::int64_t matches = std::min(repeats / (2 * reach), wanted);
  require_memory(static_cast<double>(matches) * sizeof(Match), "the matches in a long run",
                 "Give top, or a lower cutoff.");
}

}  // namespace

Finder::Finder(const CostOptions& costs, int stretch)
    : scoring_(Series(), costs), stretch_(stretch) {
  if (stretch >= 1 && stretch <= kMostStretch) return;
  throw Error(ErrorCode::bad_argument,
              "stretch must be from 1 to " + std::to_string(kMostStretch) + ", not " +
                  std::to_string(stretch),
              stretch < 1 ? "1 allows no stretching." : "dtw_search stretches without limit.");
}

void Finder::set_query(const Series& pattern, [[maybe_unused]] QuerySide side) {
  assert(side == QuerySide::first);
  table_.reset();
  require_pattern(pattern);
  require_memory(StepTable::bytes_for(pattern.length(), stretch_), "the expanded pattern",
                 "Resample the pattern and the series at a longer step, or use dtw_search, which "
                 "does not expand runs.");
  scoring_.rebase(pattern);
  Vector<double> rows = filled(pattern.length(), 0.0);
  if (scoring_.addresses_are_symbols()) pattern_.assign(pattern);
  SymbolReader(scoring_, scoring_.addresses_are_symbols() ? pattern_.view() : pattern).read(rows);
  table_.emplace(scoring_.cell(), std::move(rows), stretch_);
  known_cutoff_ = known_limit_ = kInfinity;
}

double Finder::distance_of(double sum) const {
  return scoring_.distance_of(sum / static_cast<double>(table_->row_count()));
}

double Finder::sum_limit(double cutoff) {
  if (cutoff < 0 || cutoff == kInfinity) return cutoff;
  if (cutoff == known_cutoff_) return known_limit_;
  // Doubles that are not negative sort as their bits do.
  std::uint64_t within = 0;
  auto beyond = std::bit_cast<std::uint64_t>(kInfinity);
  while (beyond - within > 1) {
    const std::uint64_t middle = within + (beyond - within) / 2;
    (distance_of(std::bit_cast<double>(middle)) <= cutoff ? within : beyond) = middle;
  }
  known_cutoff_ = cutoff;
  return known_limit_ = std::bit_cast<double>(within);
}

double Finder::sum_limit_below(double distance) {
  return sum_limit(std::nextafter(distance, -kInfinity));
}

// The earliest end with the least distance, without its start.
std::optional<Candidate> Finder::best_end(Text& text, double cutoff) {
  EventScan scan(*table_, text, text.whole(), EventScan::Starts::unwanted);
  std::optional<Candidate> best;
  double best_distance = kInfinity;
  double limit = sum_limit(cutoff);
  while (best_distance > 0 && scan.next(limit, found_)) {
    for (const Candidate& candidate : found_) {
      if (best && (candidate.sum >= best->sum || distance_of(candidate.sum) == best_distance))
        continue;
      best = candidate;
      best_distance = distance_of(candidate.sum);
    }
    if (best) limit = std::min(limit, std::nextafter(best->sum, -kInfinity));
  }
  if (best) require_finite_sum(best->sum);
  return best;
}

double Finder::distance(const Series& series, double cutoff) {
  scoring_.require_comparable(series);
  require_cutoff(cutoff);
  Text text(scoring_, series);
  const std::optional<Candidate> best = best_end(text, cutoff);
  return best ? distance_of(best->sum) : kInfinity;
}

Vector<Match> Finder::find(const Series& series, MatchQuota quota, double overlap) {
  scoring_.require_comparable(series);
  require_overlap(overlap);
  if (quota.count == 0) return {};
  Text text(scoring_, series);
  Window ends = text.whole();
  double limit = sum_limit(quota.cutoff);
  if (quota.count == 1) {
    // Nothing can clash with the best match, so only its own start is needed.
    const std::optional<Candidate> best = best_end(text, quota.cutoff);
    if (!best) return {};
    ends = {best->end, best->end + 1};
    limit = best->sum;
  }

  EventScan scan(*table_, text, ends, EventScan::Starts::wanted);
  EventPicks picks(quota.count, overlap, table_->reach());
  bool overflowed = false;
  while (limit >= 0 && scan.next(limit, found_)) {
    for (const Candidate& candidate : found_) {
      overflowed = overflowed || candidate.sum == kInfinity;
      if (candidate.sum == kInfinity) continue;
      picks.offer({candidate.start, candidate.end, distance_of(candidate.sum)});
    }
    picks.pass(scan.done());
    // One overflow is as good as many.
    if (picks.bar() < kInfinity || overflowed)
      limit = std::min(limit, sum_limit_below(picks.bar()));
    if (!found_.empty() && found_.back().end + 1 == scan.done() && found_.back().sum <= limit) {
      require_room_for_repeats(scan.repeats_ahead(), table_->reach(), quota.count);
    }
  }
  Vector<Match> matches = picks.finish();
  if (overflowed && std::ssize(matches) < quota.count) require_finite_sum(kInfinity);
  return matches;
}

}  // namespace timewarp
