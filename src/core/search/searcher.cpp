#include "core/search/searcher.hpp"

#include "core/search/live_rows.hpp"
#include "core/search/scans/block_scan.hpp"
#include "core/search/scans/dense_scan.hpp"
#include "core/search/scans/lane_scan.hpp"
#include "core/search/scans/linear_scan.hpp"
#include "core/search/scans/run_scan.hpp"

namespace timewarp {
namespace {

// The mean cost of neighbouring runs of the pattern: the least sum that is worth a guess.
double least_step(const Pattern& pattern) {
  const std::span<const Run> runs =
      pattern.runs().first(std::min<std::size_t>(pattern.run_count(), 64));
  double sum = 0;
  for (std::size_t at = 1; at < runs.size(); ++at)
    sum += pattern.cost()(runs[at - 1].value, runs[at].value);
  return sum > 0 ? sum / static_cast<double>(runs.size() - 1) : kInfinity;
}

}  // namespace

double Searcher::best_distance(const Series& series, double cutoff) {
  Text text = text_of(series);
  require_cutoff(cutoff);
  if (series.empty()) return kInfinity;
  const double limit = scoring().sum_limit(cutoff);
  return scoring().result_of(best_sum(text, limit), limit);
}

// Until a scan has met its best match, its limit is that of chance ones. So low limits come first,
// for as long as all of them together take a small share of the table.
double Searcher::best_sum(Text& text, double limit) {
  constexpr double kIdleRuns = 24;
  constexpr double kShareForGuesses = 0.1;
  constexpr double kGrowth = 4;
  constexpr int kStretches = 4;
  constexpr int kMostGuesses = 16;
  double budget = kShareForGuesses * static_cast<double>(pattern_.run_count());
  if (budget > kIdleRuns && text.series().run_count() >= 2 * pattern_.run_count()) {
    double guess = least_step(pattern_);
    double live = guess < limit ? sample_live_runs(pattern_, text, guess, kStretches) : kInfinity;
    for (int tries = 0; tries < kMostGuesses && guess < limit && kIdleRuns + live <= budget;
         ++tries) {
      const double next_live = sample_live_runs(pattern_, text, kGrowth * guess, kStretches);
      // A scan is wasted if the next one would do as well for little more.
      const bool next_will_do =
          kGrowth * guess < limit && kIdleRuns + next_live <= budget &&
          (next_live <= kIdleRuns || 2 * kIdleRuns + live + 2 * next_live > budget);
      if (!next_will_do) {
        if (const double sum = least_end(text, guess); sum <= guess) return sum;
        budget -= kIdleRuns + live;
      }
      guess *= kGrowth;
      live = next_live;
    }
  }
  return least_end(text, limit);
}

double Searcher::least_end(Text& text, double limit) {
  const SearchPlan chosen = plan(text, limit, SearchMethod::automatic, TextUse::whole_text);
  EndScan& cells = scan(chosen, text, text.whole(), limit);
  double best = kInfinity;
  while (best > 0 && cells.next(found_)) {
    for (const Ends& ends : found_) best = std::min(best, ends.sum);
    cells.tighten(best);
  }
  return best;
}

Text Searcher::text_of(const Series& series) const {
  scoring().require_comparable(series);
  return {scoring(), series};
}

EndScan& Searcher::scan(const SearchPlan& plan, Text& text, Window window, double limit) {
  const ScanKind kind = plan.kind;
  if (window.backward && !reversed_) reversed_ = pattern_.reversed();
  std::unique_ptr<EndScan>& kept = (window.backward ? backward_ : forward_)[static_cast<int>(kind)];
  if (!kept) kept = make_scan(kind, window.backward ? *reversed_ : pattern_);
  EndScan& scan = plan.filtered ? filtered(*kept, text, window, limit) : *kept;
  scan.start(text, window, limit);
  return scan;
}

EndScan& Searcher::filtered(EndScan& scan, const Text& text, Window window, double limit) {
  const bool seeds_are_long = static_cast<double>(pattern_.run_count()) > 32 * (limit + 1);
  std::array<FilteredScan*, 2> filters{&seeds_, &prefixes_};
  if (limit <= PrefixScan::kLimitBeforeSeeds && !seeds_are_long) std::swap(filters[0], filters[1]);
  for (FilteredScan* filter : filters) {
    if (filter->wrap(scan, text, window, limit)) return *filter;
  }
  return scan;
}

std::unique_ptr<EndScan> Searcher::make_scan(ScanKind kind, const Pattern& pattern) const {
  if (kind == ScanKind::blocks) return make_block_scan(pattern);
  if (kind == ScanKind::runs) return make_run_scan(pattern);
  if (kind == ScanKind::linear) return make_linear_scan(pattern);
  if (kind != ScanKind::floats) {
    const LaneWidth width = kind == ScanKind::bytes ? LaneWidth::byte : LaneWidth::word;
    if (auto lanes = make_lane_scan(pattern, *lanes_, width)) return lanes;
  }
  return make_dense_scan(pattern);
}

}  // namespace timewarp
