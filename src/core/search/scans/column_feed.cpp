#include "core/search/scans/column_feed.hpp"

#include <algorithm>
#include <cassert>

#include "core/costs/rounding.hpp"

namespace timewarp {

std::int64_t columns_needed(const Pattern& pattern, Run run, double limit) {
  if (run.length <= pattern.length() + 2) return run.length;
  double afresh = 0;
  double cheapest_wait = kInfinity;
  for (const Run& row : pattern.runs()) {
    const double cost = pattern.cost()(row.value, run.value);
    afresh += cost * static_cast<double>(row.length);
    if (cost > 0) cheapest_wait = std::min(cheapest_wait, cost);
    tick();
  }

  const double waits = cheapest_wait == kInfinity ? 0 : std::min(limit, afresh) / cheapest_wait;
  const double needed = static_cast<double>(pattern.length()) + rounding::kAlongAnyPath * waits + 2;
  return needed < static_cast<double>(run.length) ? static_cast<std::int64_t>(needed) : run.length;
}

void ColumnFeed::start(Text& text, Window window, double limit) {
  text_ = &text;
  window_ = window;
  limit_ = limit;
  reader_ = TextReader(text, window);
  run_ = {0, 0};
  columns_read_ = 0;
  cuts_.clear();
  next_cut_ = 0;
  skipped_ = 0;
}

std::span<const double> ColumnFeed::read(std::span<double> buffer) {
  if (text_->series().is_plain()) return read_elements(buffer);
  std::int64_t count = 0;
  while (count < std::ssize(buffer)) {
    if (run_.length == 0) {
      const std::optional<Run> run = reader_.next_run();
      if (!run) break;
      run_ = {run->value, columns_needed(*pattern_, *run, limit_)};
      if (run_.length < run->length) {
        cuts_.push_back({columns_read_ + count + run_.length - 1, run->length - run_.length});
      }
    }
    const std::int64_t step = std::min(run_.length, std::ssize(buffer) - count);
    std::fill_n(buffer.begin() + count, step, run_.value);
    run_.length -= step;
    count += step;
  }
  columns_read_ += count;
  return buffer.first(count);
}

std::span<const double> ColumnFeed::read_elements(std::span<double> buffer) {
  const Series& series = text_->series();
  const std::int64_t done = columns_read_;
  const std::int64_t count = std::min(std::ssize(buffer), window_.length() - done);
  columns_read_ += count;
  if (!window_.backward && pattern_->scoring().numbers_are_symbols()) {
    return series.entry_numbers().subspan(window_.from + done, count);
  }
  for (std::int64_t at = 0; at < count; ++at) {
    const std::int64_t entry =
        window_.backward ? window_.to - 1 - done - at : window_.from + done + at;
    buffer[at] = text_->symbol_of(series.entry_value(entry));
  }
  tick(count);
  return buffer.first(count);
}

bool ColumnFeed::has_label_bytes() const {
  return !window_.backward && text_->series().is_plain() && !text_->series().entry_bytes().empty();
}

std::span<const std::uint8_t> ColumnFeed::read_labels(std::int64_t count) {
  assert(has_label_bytes());

  const std::int64_t done = columns_read_;
  columns_read_ = std::min(window_.length(), done + count);
  return text_->series().entry_bytes().subspan(window_.from + done, columns_read_ - done);
}

void ColumnFeed::forget_before(std::int64_t column) {
  for (; next_cut_ < cuts_.size() && cuts_[next_cut_].column < column; ++next_cut_) {
    skipped_ += cuts_[next_cut_].skipped;
  }
  cuts_.erase(cuts_.begin(), cuts_.begin() + static_cast<std::ptrdiff_t>(next_cut_));
  next_cut_ = 0;
}

}  // namespace timewarp
