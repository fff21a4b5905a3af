#include "core/shape/shape_search.hpp"

#include <algorithm>
#include <bit>

#include "core/dtw/distance.hpp"
#include "core/dtw/timing.hpp"
#include "core/search/scans/pattern.hpp"
#include "core/series/normalization.hpp"
#include "core/series/operations.hpp"
#include "core/series/run_lists.hpp"
#include "core/series/transforms.hpp"

namespace timewarp {
namespace {

OwnedSeries normalized_pattern(const Series& pattern) {
  require_pattern(pattern);
  require_kind(pattern, Kind::numbers, "a shape search");
  require_memory(6.0 * sizeof(double) * static_cast<double>(pattern.length()), "the pattern");
  SeriesBuilder builder;
  znormalize(pattern, builder);
  return OwnedSeries(builder);
}

Vector<double> elements_of(const Series& series) {
  Vector<double> values = filled(series.length(), 0.0);
  SeriesReader(series).read(values);
  return values;
}

}  // namespace

ShapeSearcher::ShapeSearcher(const Series& pattern, std::optional<std::int64_t> band)
    : scoring_(pattern, {}),
      stored_pattern_(normalized_pattern(pattern)),
      pattern_(elements_of(stored_pattern_.view())),
      radius_(band),
      band_(Band::around(length(), length(), band)),
      filter_(pattern_, band_.high) {
  runs_.assign(1, {0, length()});
  flat_sum_ = sum_of_normal_runs(kInfinity);
}

// Of the window in runs_, which is normalised. Methods round differently, so it is dtw's own
// choice.
double ShapeSearcher::sum_of_normal_runs(double limit) {
  const Series pattern = stored_pattern_.view();
  if (dense_is_fastest(SeriesSize(pattern), {length(), std::ssize(runs_)}, radius_)) {
    expand_runs(runs_, window_);
    return dense_sum(scoring_.cell(), pattern_, window_, band_, limit, scratch_);
  }
  SeriesBuilder window;
  for (const Run& run : runs_) window.add_number(run.value, run.length);
  return dtw_sum(scoring_, pattern, OwnedSeries(window).view(), radius_, limit, scratch_);
}

double ShapeSearcher::sum_of(std::span<const double> window, double limit) {
  collect_runs(window, runs_);
  const Normalization normal(length(), [&](auto visit) {
    for (const Run& run : runs_) visit(run);
    tick(std::ssize(runs_));
  });
  if (normal.flat()) return flat_sum_;
  // Neighbours may round to one value.
  std::size_t kept = 0;
  for (const Run& run : runs_) {
    const double value = normal(run.value);
    if (kept > 0 && runs_[kept - 1].value == value) {
      runs_[kept - 1].length += run.length;
    } else {
      runs_[kept++] = {value, run.length};
    }
  }
  runs_.resize(kept);
  return sum_of_normal_runs(limit);
}

Vector<Match> ShapeSearcher::search(const Series& series, MatchQuota quota) {
  scoring_.require_comparable(series);
  if (quota.count == 0 || series.length() < length()) return {};
  WindowPicks picks(length(), quota.count, scoring_.sum_limit(quota.cutoff));
  if (series.is_plain()) {
    const std::int64_t windows = series.length() - length() + 1;
    for (std::int64_t start = 0; start < windows; start += filter_.block_size()) {
      const std::int64_t count = std::min(filter_.block_size(), windows - start);
      search_block(series.entry_numbers().subspan(start, count + length() - 1), start, picks);
    }
  } else {
    search_runs(series, picks);
  }
  Vector<Match> matches;
  for (const WindowPicks::Pick& pick : picks.finish()) {
    matches.push_back({pick.start, pick.start + length() - 1, scoring_.distance_of(pick.sum)});
    tick();
  }
  return matches;
}

void ShapeSearcher::search_runs(const Series& series, WindowPicks& picks) {
  const std::int64_t full = filter_.block_size() + length() - 1;
  refill(elements_, full, 0.0);
  std::int64_t held = 0;
  std::int64_t start = 0;  // the position of elements_[0]
  for_each_run(series, [&](const Run& run) {
    for (std::int64_t used = 0; used < run.length;) {
      const std::int64_t step = std::min(run.length - used, full - held);
      std::fill_n(elements_.begin() + held, step, run.value);
      tick(step);
      held += step;
      used += step;
      if (held < full) return;
      search_block(elements_, start, picks);
      start += filter_.block_size();
      held = length() - 1;
      std::copy(elements_.end() - held, elements_.end(), elements_.begin());
      if (used >= held) {
        // The buffer is all this run, and would be the same at its end.
        picks.offer_equal(start, start + run.length - used - 1, flat_sum_);
        start += run.length - used;
        return;
      }
    }
  });
  if (held >= length()) search_block(std::span(elements_).first(held), start, picks);
}

void ShapeSearcher::search_block(std::span<const double> elements, std::int64_t start,
                                 WindowPicks& picks) {
  const std::int64_t windows = std::ssize(elements) - length() + 1;
  filter_.load(elements);
  std::int64_t run_end = 0;  // of the run in which the latest survivor starts
  for (std::int64_t first = 0; first < windows; first += ShapeFilter::kGroup) {
    const std::int64_t count = std::min<std::int64_t>(ShapeFilter::kGroup, windows - first);
    const double group_limit = picks.limit_for(start + first, start + first + count - 1);
    tick(count);
    if (group_limit < 0) continue;
    std::uint32_t survivors = filter_.survivors(first, group_limit) & ((1U << count) - 1);
    for (; survivors != 0; survivors &= survivors - 1) {
      const std::int64_t at = first + std::countr_zero(survivors);
      const double limit = picks.limit_for(start + at, start + at);
      if (limit < 0) continue;
      for (run_end = std::max(run_end, at);
           run_end < at + length() && elements[run_end] == elements[at]; ++run_end) {
        tick();
      }
      const bool is_one_run = run_end >= at + length();
      const double sum = is_one_run ? flat_sum_ : sum_of(elements.subspan(at, length()), limit);
      picks.offer(start + at, sum);
    }
  }
}

}  // namespace timewarp
