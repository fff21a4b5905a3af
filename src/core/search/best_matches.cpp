#include "core/search/best_matches.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/costs/rounding.hpp"
#include "core/dtw/frontier/cost_range.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kMostStretches = 256;
constexpr std::int64_t kShortestStretch = 32;

// Costs that are all multiples of one power of two add up without rounding, below the result.
double first_rounded_sum(const Pattern& pattern, Text& text) {
  SymbolRange rows;
  SymbolRange columns;
  for (const Run& run : pattern.runs()) rows.include(pattern.cost(), run.value);
  TextReader reader(text, text.whole());
  while (const std::optional<Run> run = reader.next_run())
    columns.include(pattern.cost(), run->value);
  return std::ldexp(rounding::kExactWholes, CostRange(pattern.cost()).digits(rows, columns).bottom);
}

}  // namespace

BestMatches::BestMatches(Searcher& searcher, const Series& series, MatchQuota quota,
                         SearchMethod method)
    : searcher_(searcher),
      text_(searcher.text_of(series)),
      limit_(searcher.scoring().sum_limit(quota.cutoff)),
      plan_(searcher.plan(text_, limit_, method, TextUse::many_windows)),
      wanted_(quota.count) {
  if (wanted_ == 0 || series.empty()) return;
  if (plan_.kind == ScanKind::runs && !plan_.exact) {
    origin_matters_from_ = first_rounded_sum(searcher.pattern(), text_);
  }
  scan_ends(0, text_.whole());
}

std::optional<Match> BestMatches::next() {
  while (wanted_ > 0 && !heap_.empty()) {
    tick(64);
    const EndStretch top = heap_.front();
    // If even the lower bound overflowed, this raises.
    const double distance =
        searcher_.scoring().result_of(std::max(top.best.sum, last_sum_), limit_);
    if (const std::optional<std::int64_t> start = latest_start(top)) {
      // The stretch stays in the heap, and is scanned again only if another match is asked for.
      take({*start, top.best.end + 1});
      last_sum_ = std::max(last_sum_, top.best.sum);
      --wanted_;
      return Match{*start, top.best.end, distance};
    }
    std::pop_heap(heap_.begin(), heap_.end(), is_worse);
    heap_.pop_back();
    scan_again(top);
  }
  return std::nullopt;
}

bool BestMatches::is_worse(const EndStretch& a, const EndStretch& b) {
  return std::tie(a.best.sum, a.best.end) > std::tie(b.best.sum, b.best.end);
}

void BestMatches::push(const EndStretch& stretch) {
  heap_.push_back(stretch);
  std::push_heap(heap_.begin(), heap_.end(), is_worse);
}

// Adds stretches for `ends`, whose best paths do not start before `origin`.
void BestMatches::scan_ends(std::int64_t origin, Window ends) {
  const std::int64_t span =
      std::max({ends.length() / kMostStretches, searcher_.pattern().run_count(), kShortestStretch});
  EndScan& scan = searcher_.scan(plan_, text_, {origin, ends.to}, limit_);
  std::optional<EndStretch> open;
  double lowest = kInfinity;
  while (scan.next(found_)) {
    tick(std::ssize(found_));
    for (const Ends& cells : found_) {
      const std::int64_t skipped = std::max<std::int64_t>(0, ends.from - origin - cells.first);
      if (skipped >= cells.count) continue;
      // Cells do not fall within `cells`, so only the first can be the best.
      const EndCell cell{origin + cells.first + skipped, cells.sum_at(skipped)};
      if (cell.sum > limit_) continue;
      if (!open || cell.end - open->first.end >= span) {
        if (open) push(*open);
        open = EndStretch{origin, cell, cell, 0};
      }
      if (cell.sum < open->best.sum) open->best = cell;
      open->last = origin + cells.first + cells.count - 1;
      lowest = std::min(lowest, cell.sum);
    }
    if (wanted_ == 1) {
      if (lowest == 0) break;
      scan.tighten(lowest);
    }
  }
  if (open) push(*open);
}

void BestMatches::scan_again(const EndStretch& stretch) {
  for (std::int64_t position = stretch.first.end; position <= stretch.last;) {
    const Window free = free_from(position);
    const Window ends{std::max(position, free.from), std::min(stretch.last + 1, free.to)};
    if (ends.length() <= 0) return;
    // Best paths do not cross, so an origin that serves the first end serves the later ones.
    std::int64_t origin = std::max(free.from, stretch.origin);
    for (std::int64_t back = 2 * searcher_.pattern().run_count(); ends.from - back > origin;
         back *= 2) {
      if (reaches(ends.from - back, stretch.first)) origin = ends.from - back;
    }
    scan_ends(origin, ends);
    position = free.to;
  }
}

// The maximal window of free positions that holds `position`, or else the next one.
Window BestMatches::free_from(std::int64_t position) const {
  const auto after = taken_.upper_bound(position);
  return {after == taken_.begin() ? 0 : std::prev(after)->second,
          after == taken_.end() ? text_.series().length() : after->first};
}

void BestMatches::take(Window match) {
  auto after = taken_.upper_bound(match.from);
  if (after != taken_.end() && after->first == match.to) {
    match.to = after->second;
    after = taken_.erase(after);
  }
  if (after != taken_.begin() && std::prev(after)->second == match.from) {
    std::prev(after)->second = match.to;
  } else {
    taken_.emplace_hint(after, match.from, match.to);
  }
}

// Whether a path that starts at `origin` or later still gives the cell its sum.
bool BestMatches::reaches(std::int64_t origin, EndCell cell) {
  const double most =
      cell.sum < origin_matters_from_ ? cell.sum : cell.sum * rounding::kBetweenFrontiers;
  EndScan& scan = searcher_.scan(plan_, text_, {origin, cell.end + 1}, most);
  while (scan.next(found_)) {
    if (found_.empty()) continue;
    const Ends& last = found_.back();
    if (origin + last.first + last.count > cell.end) return last.sum_at(last.count - 1) <= most;
  }
  return false;
}

// Scans backward from a cell that is better than all before it. No start after the one that this
// finds can give its sum, and unless sums are rounded that one does.
std::optional<std::int64_t> BestMatches::guess_start(std::int64_t earliest, EndCell cell) {
  EndScan& scan = searcher_.scan(plan_, text_, {earliest, cell.end + 1, true},
                                 plan_.exact ? cell.sum : cell.sum * rounding::kBetweenMethods);
  while (scan.next(found_)) {
    if (!found_.empty()) return cell.end - found_.front().first;
  }
  return std::nullopt;
}

// Nothing if the stretch's best cell is out of date.
std::optional<std::int64_t> BestMatches::latest_start(const EndStretch& stretch) {
  const EndCell cell = stretch.best;
  const Window free = free_from(cell.end);
  if (free.from > cell.end) return std::nullopt;
  const std::int64_t earliest = std::max(free.from, stretch.origin);
  // If no match has been taken since the stretch was scanned, a path from `earliest` has the sum.
  const bool is_fresh = earliest == stretch.origin;
  const std::optional<std::int64_t> guess = guess_start(earliest, cell);
  if (guess && plan_.exact) return guess;
  if (!guess && !is_fresh) return std::nullopt;

  // Rounding may have made the guess too late, so step back from it, and then bisect.
  std::int64_t start = guess.value_or(cell.end);
  std::int64_t too_late = start + 1;
  for (std::int64_t step = 1; !(is_fresh && start == earliest) && !reaches(start, cell);
       step *= 2) {
    if (start == earliest) return std::nullopt;
    too_late = start;
    start = std::max(earliest, start - step);
  }
  while (too_late - start > 1) {
    const std::int64_t middle = start + (too_late - start) / 2;
    (reaches(middle, cell) ? start : too_late) = middle;
  }
  return start;
}

}  // namespace timewarp
