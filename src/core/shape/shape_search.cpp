#include "core/shape/shape_search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/search/scans/pattern.hpp"
#include "core/series/operations.hpp"

namespace timewarp {
namespace {

// Calls visit(index, part) for every index. Four parts keep a sum's additions from waiting for
// each other, in an order that is the same on every CPU.
template <typename Visit>
void in_four_parts(std::int64_t count, Visit visit) {
  std::int64_t at = 0;
  while (at + 4 <= count) {
    const std::int64_t stop = std::min(count, at + kPollInterval);
    tick(stop - at);
    for (; at + 4 <= stop; at += 4) {
      for (int part = 0; part < 4; ++part) visit(at + part, part);
    }
  }
  for (; at < count; ++at) visit(at, 0);
}

// `out` may be `values`.
void normalize_window(std::span<const double> values, std::span<double> out) {
  const std::int64_t count = std::ssize(values);
  const auto mean_of = [&](const double(&parts)[4]) {
    return (parts[0] + parts[1] + (parts[2] + parts[3])) / static_cast<double>(count);
  };
  // Scaling by a power of two is exact, and keeps squares from overflowing or vanishing.
  double largest[4] = {};
  in_four_parts(count, [&](std::int64_t at, int part) {
    largest[part] = std::max(largest[part], std::abs(values[at]));
  });
  const int exponent = std::ilogb(*std::max_element(largest, largest + 4));
  const double scale = std::ldexp(1.0, -std::clamp(exponent, -1000, 1000));
  const double origin = values[0] * scale;
  double sums[4] = {};
  in_four_parts(count, [&](std::int64_t at, int part) {
    out[at] = values[at] * scale - origin;
    sums[part] += out[at];
  });
  const double mean = mean_of(sums);
  double squares[4] = {};
  in_four_parts(count, [&](std::int64_t at, int part) {
    out[at] -= mean;
    squares[part] += out[at] * out[at];
  });
  const double deviation = std::sqrt(mean_of(squares));
  if (deviation == 0) return;
  in_four_parts(count, [&](std::int64_t at, int /*part*/) { out[at] /= deviation; });
}

Vector<double> normalized_pattern(const Series& pattern) {
  require_pattern(pattern);
  require_kind(pattern, Kind::numbers, "dtw_shape_search");
  require_memory(6.0 * sizeof(double) * static_cast<double>(pattern.length()), "the pattern");
  Vector<double> values = filled(pattern.length(), 0.0);
  normalize_window(SeriesReader(pattern).read(values), values);
  return values;
}

}  // namespace

ShapeSearcher::ShapeSearcher(const Series& pattern, std::optional<std::int64_t> band)
    : scoring_(pattern, {}),
      pattern_(normalized_pattern(pattern)),
      band_(Band::around(length(), length(), band)),
      filter_(pattern_, band_.high),
      window_(filled(length(), 0.0)) {
  for (const double value : pattern_) {
    flat_sum_ += value * value;
    tick();
  }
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
      double sum = flat_sum_;
      if (run_end < at + length()) {
        normalize_window(elements.subspan(at, length()), window_);
        sum = dense_sum(scoring_.cell(), pattern_, window_, band_, limit, scratch_);
      }
      picks.offer(start + at, sum);
    }
  }
}

}  // namespace timewarp
