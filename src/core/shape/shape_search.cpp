#include "core/shape/shape_search.hpp"

#include <algorithm>
#include <bit>

#include "core/dtw/distance.hpp"
#include "core/dtw/timing.hpp"
#include "core/search/scans/pattern.hpp"
#include "core/series/channels.hpp"
#include "core/series/normalization.hpp"
#include "core/series/operations.hpp"
#include "core/series/run_lists.hpp"
#include "core/series/transforms.hpp"

namespace timewarp {
namespace {

OwnedSeries normalized_pattern(const Series& pattern) {
  require_pattern(pattern);
  require_numbers(pattern, "a shape search");
  require_memory(6.0 * sizeof(double) * static_cast<double>(pattern.length() * pattern.channels()),
                 "the pattern");
  SeriesBuilder builder;
  znormalize(pattern, builder);
  return OwnedSeries(builder);
}

Vector<double> elements_of(const Series& series) {
  Vector<double> values = filled(series.length(), 0.0);
  SeriesReader(series).read(values);
  return values;
}

std::int64_t count_runs(std::span<const double> values) {
  std::int64_t runs = 1;
  for (std::size_t at = 1; at < values.size(); ++at) runs += values[at] != values[at - 1] ? 1 : 0;
  return runs;
}

}  // namespace

ShapeSearcher::ShapeSearcher(const Series& pattern, std::optional<std::int64_t> band)
    : scoring_(pattern, {}),
      stored_pattern_(normalized_pattern(pattern)),
      length_(pattern.length()),
      radius_(band),
      band_(Band::around(length(), length(), band)) {
  filters_.reserve(pattern.channels());
  for (int channel = 0; channel < pattern.channels(); ++channel) {
    pattern_ = elements_of(channel_of(stored_pattern_.view(), channel).view());
    filters_.emplace_back(pattern_, band_.high);
  }
  SeriesBuilder zeros;
  zeros.add_vector(Vector<double>(pattern.channels()), length());
  flat_sum_ = dtw_sum(scoring_, stored_pattern_.view(), OwnedSeries(zeros).view(), radius_,
                      kInfinity, scratch_);
}

double ShapeSearcher::sum_of_channels(std::span<const double> window, double limit) {
  SeriesBuilder raw;
  raw.reserve(length() * series_.channels());
  for (const double element : window) raw.add_vector(series_.vector_of(element));
  SeriesBuilder normal;
  znormalize(OwnedSeries(raw).view(), normal);
  return dtw_sum(scoring_, stored_pattern_.view(), OwnedSeries(normal).view(), radius_, limit,
                 scratch_);
}

void ShapeSearcher::load_filters(std::span<const double> elements) {
  if (filters_.size() == 1) return filters_[0].load(elements);
  window_.resize(elements.size());
  for (int channel = 0; channel < series_.channels(); ++channel) {
    std::transform(elements.begin(), elements.end(), window_.begin(),
                   [&](double element) { return series_.number_of(element, channel); });
    tick(std::ssize(elements));
    filters_[channel].load(window_);
  }
}

double ShapeSearcher::sum_of(std::span<const double> window, double limit) {
  if (filters_.size() > 1) return sum_of_channels(window, limit);
  // Normalization adds runs, and a window that has none need not be turned into them first.
  const bool has_runs = count_runs(window) < length();
  if (has_runs) collect_runs(window, runs_);
  const Normalization normal(length(), [&](auto visit) {
    if (has_runs) {
      for (const Run& run : runs_) visit(run);
    } else {
      for (const double value : window) visit(Run{value, 1});
    }
    tick(length());
  });
  if (normal.flat()) return flat_sum_;
  window_.resize(window.size());
  std::transform(window.begin(), window.end(), window_.begin(), normal);
  // Methods round differently, so it is dtw's own choice.
  const Series pattern = stored_pattern_.view();
  if (dense_is_fastest(SeriesSize(pattern), {length(), count_runs(window_)}, radius_)) {
    return dense_sum(scoring_.cell(), pattern_, window_, band_, limit, scratch_);
  }
  SeriesBuilder normalized;
  for (const double value : window_) normalized.add_number(value);
  return dtw_sum(scoring_, pattern, OwnedSeries(normalized).view(), radius_, limit, scratch_);
}

Vector<Match> ShapeSearcher::search(const Series& series, MatchQuota quota) {
  scoring_.require_comparable(series);
  if (quota.count == 0 || series.length() < length()) return {};
  WindowPicks picks(length(), quota.count, scoring_.sum_limit(quota.cutoff));
  series_ = series;
  if (series.is_plain() && series.kind() == Kind::numbers) {
    const std::int64_t windows = series.length() - length() + 1;
    for (std::int64_t start = 0; start < windows; start += block_size()) {
      const std::int64_t count = std::min(block_size(), windows - start);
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
  const std::int64_t full = block_size() + length() - 1;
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
      start += block_size();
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
  load_filters(elements);
  std::int64_t run_end = 0;  // of the run in which the latest survivor starts
  for (std::int64_t first = 0; first < windows; first += ShapeFilter::kGroup) {
    const std::int64_t count = std::min<std::int64_t>(ShapeFilter::kGroup, windows - first);
    const double group_limit = picks.limit_for(start + first, start + first + count - 1);
    tick(count);
    if (group_limit < 0) continue;
    std::uint32_t survivors = (1U << count) - 1;
    for (ShapeFilter& filter : filters_) {
      if (survivors != 0) survivors &= filter.survivors(first, group_limit);
    }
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
