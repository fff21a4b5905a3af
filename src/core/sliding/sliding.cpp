#include "core/sliding/sliding.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <utility>

#include "core/costs/symbols.hpp"
#include "core/dtw/frontier/runs.hpp"
#include "core/runtime/error.hpp"
#include "core/series/run_lists.hpp"
#include "core/sliding/table_times.hpp"

namespace timewarp {
namespace {

// Not tied to timewarp.max_memory, so that no setting changes the bits of a result.
constexpr double kLargestTable = 512.0 * 1024 * 1024;
// A table is built anew after this many widths, so that a far outlier does not coarsen it.
constexpr std::int64_t kWidthsPerTable = 16;

}  // namespace

SlidingWindows::SlidingWindows(const Scoring& scoring, const Series& pattern, const Series& series,
                               std::optional<std::int64_t> width)
    : scoring_(scoring),
      cost_(scoring.cell()),
      pattern_size_(pattern),
      width_(width.value_or(pattern.length())) {
  if (pattern.empty()) throw Error(ErrorCode::bad_argument, "the pattern cannot be empty");
  if (width_ < 1) {
    throw Error(ErrorCode::bad_argument, "width must be at least 1, not " + std::to_string(width_),
                "Leave out width, or pass NULL, for the length of the pattern.");
  }
  scoring.require_comparable(series);
  windows_ = series.length() - width_ + 1;
  if (windows_ <= 0) return;
  pattern_ = symbol_runs(scoring, pattern);
  series_ = symbol_runs(scoring, series);
  for (last_.offset = width_ - 1; last_.offset >= series_[last_.run].length; ++last_.run) {
    last_.offset -= series_[last_.run].length;
    tick();
  }
}

void SlidingWindows::step(RunPlace& place) const {
  if (++place.offset == series_[place.run].length) place = {place.run + 1, 0};
}

std::span<const Run> SlidingWindows::window_runs() {
  window_.assign(series_.begin() + first_.run, series_.begin() + last_.run + 1);
  window_.back().length = last_.offset + 1;
  window_.front().length -= first_.offset;
  tick(std::ssize(window_));
  return window_;
}

std::optional<double> SlidingWindows::next() {
  if (start_ >= windows_) return std::nullopt;
  tick();
  if (start_ > 0 && first_.run == last_.run && last_.offset + 1 < series_[last_.run].length) {
    // The window stays inside one run, so it holds what it held.
    step(first_);
    step(last_);
  } else {
    if (start_ > 0) slide();
    const MethodTimes times =
        estimate_times(pattern_size_, window_size(), std::nullopt, {},
                       cell_time_for_choice(cost_, pattern_size_.length + width_));
    const double afresh_time = std::min(times.dense, times.runs);
    std::optional<double> sum;
    if (start_ < batch_start_ + std::ssize(batch_) || fill_batch(afresh_time)) {
      sum = batch_[start_ - batch_start_];
    } else {
      if (!table_ && start_ >= next_try_) consider_table(afresh_time);
      if (table_) sum = sum_from_table(afresh_time);
    }
    distance_ = scoring_.result_of(sum ? *sum : sum_afresh(times), kInfinity);
  }
  ++start_;
  return distance_;
}

void SlidingWindows::slide() {
  // Deleting the end of the first run comes to the same as deleting its start, and changes less.
  const std::int64_t leaving = std::min(series_[first_.run].length - first_.offset, width_) - 1;
  step(first_);
  step(last_);
  if (!table_) return;
  if (start_ >= table_end_ || TableTimes(pattern_size_, window_size()).bytes > kLargestTable) {
    table_.reset();
    return;
  }
  table_->replace(leaving, 1, {});
  table_->replace(width_ - 1, 0, std::array{Run{series_[last_.run].value, 1}});
}

// All that the next windows touch.
std::span<const Run> SlidingWindows::runs_of(std::int64_t windows) const {
  std::int64_t end = last_.run;
  for (std::int64_t left = windows + last_.offset; left > 0; ++end) left -= series_[end].length;
  return std::span(series_).subspan(first_.run, end - first_.run);
}

bool SlidingWindows::fill_batch(double afresh_time) {
  constexpr std::int64_t kFewestWindows = 8;
  constexpr std::int64_t kLongestLine = std::int64_t{1} << 20;
  // Unless runs make a table this much smaller, far more of its cells change than is expected.
  constexpr double kTableShare = 0.1;
  const std::int64_t length = pattern_size_.length;
  const std::int64_t windows = std::min(windows_ - start_, Corridors::batch_for(width_));
  if (insists_ || table_ || start_ < next_batch_ || windows < kFewestWindows ||
      length + width_ > kLongestLine) {
    return false;
  }
  const double cells = static_cast<double>(length) * static_cast<double>(width_);
  const double time = Corridors::time_for(length, width_, cells * cell_time_of(cost_));
  const TableTimes table(pattern_size_, window_size());
  const bool table_is_quicker = start_ >= next_try_ && table.cells() < kTableShare * cells &&
                                table.expected(TableTimes::kChangedByShift) < time;
  if (time >= afresh_time || table_is_quicker) return false;
  next_batch_ = start_ + windows;
  const std::span<const Run> runs = runs_of(windows);
  // A sum that overflows must be met in its own window.
  if (std::isinf(largest_cost(cost_, pattern_, runs) * static_cast<double>(length + width_)))
    return false;

  if (scratch_.a.empty()) expand_runs(pattern_, scratch_.a);
  scratch_.b.clear();
  for (std::int64_t skipped = first_.offset; const Run& run : runs) {
    const std::int64_t wanted = width_ + windows - 1 - std::ssize(scratch_.b);
    scratch_.b.insert(scratch_.b.end(), std::min(run.length - std::exchange(skipped, 0), wanted),
                      run.value);
    tick();
  }
  if (!corridors_) corridors_.emplace(cost_, scratch_.a, width_);
  corridors_->find_sums(scratch_.b, batch_);
  batch_start_ = start_;
  return true;
}

void SlidingWindows::consider_table(double afresh_time) {
  const TableTimes costs(pattern_size_, window_size());
  const std::int64_t windows = std::min(windows_ - start_, kWidthsPerTable * width_);
  const double saving = afresh_time - costs.expected(TableTimes::kChangedByShift);
  const bool pays = insists_ || saving * static_cast<double>(windows) >= costs.build();
  if (costs.bytes > kLargestTable || !pays) return;

  const double largest = largest_cost(cost_, pattern_, runs_of(windows));
  table_end_ = start_ + windows;
  if (std::isinf(largest)) {
    next_try_ = table_end_;
    return;
  }
  require_memory(costs.bytes, "dtw_sliding", "Use a shorter pattern or a smaller width.");
  table_.emplace(cost_, pattern_, DifferenceTable::Capacity{largest, width_});
  table_->replace(0, 0, window_runs());
  cells_seen_ = table_->cells();
  credit_ = costs.build() / 2;
}

std::optional<double> SlidingWindows::sum_from_table(double afresh_time) {
  const TableTimes costs(pattern_size_, window_size());
  const std::optional<double> sum = table_->sum();
  const std::int64_t changed = table_->cells() - std::exchange(cells_seen_, table_->cells());
  credit_ += (sum ? afresh_time : 0) - costs.update(static_cast<double>(changed));
  credit_ = std::min(credit_, costs.build());
  if (credit_ < 0 && !insists_) {
    table_.reset();
    patience_ *= 2;
    next_try_ = start_ + static_cast<std::int64_t>(patience_ * 4 * costs.build() / afresh_time);
  }
  served_by_table_ += sum ? 1 : 0;
  return sum;
}

double SlidingWindows::sum_afresh(const MethodTimes& times) {
  if (times.runs < times.dense) return runs_sum(cost_, pattern_, window_runs());
  if (scratch_.a.empty()) expand_runs(pattern_, scratch_.a);
  expand_runs(window_runs(), scratch_.b);
  return dense_sum(cost_, scratch_.a, scratch_.b,
                   Band::around(pattern_size_.length, width_, std::nullopt), kInfinity, scratch_);
}

}  // namespace timewarp
