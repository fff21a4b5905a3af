#include "core/find/event_scan.hpp"

#include <algorithm>

namespace timewarp {

EventScan::EventScan(StepTable& table, Text& text, Window ends, Starts starts)
    : table_(table), text_(text), stop_(ends.to), starts_(starts) {
  // Before this no match fits.
  jump_to(std::min(std::max(ends.from, table.shortest() - 1), stop_), starts == Starts::wanted);
}

void EventScan::jump_to(std::int64_t end, bool with_starts) {
  const std::int64_t origin = std::max<std::int64_t>(0, end + 1 - table_.reach());
  table_.restart(origin, with_starts);
  reader_ = TextReader(text_, {std::min(origin, stop_), stop_});
  done_ = last_live_ = end;
  with_starts_ = with_starts;
  run_ = {0, 0};
  run_read_ = repeats_ahead_ = 0;
}

int EventScan::read_strip() {
  const std::span<double> symbols = table_.next_symbols();
  const std::int64_t first = table_.position();
  const int count = static_cast<int>(std::min(std::ssize(symbols), stop_ - first));
  const Series& series = text_.series();
  if (series.is_plain()) {
    for (int at = 0; at < count; ++at)
      symbols[at] = text_.symbol_of(series.entry_value(first + at));
    return count;
  }
  for (int at = 0; at < count;) {
    if (run_.length == 0) {
      run_ = reader_.next_run().value();
      run_read_ = 0;
    }
    const int step = static_cast<int>(std::min<std::int64_t>(run_.length, count - at));
    std::fill_n(symbols.begin() + at, step, run_.value);
    at += step;
    run_.length -= step;
    run_read_ += step;
  }
  return count;
}

void EventScan::collect(std::int64_t first, int count, double limit, Vector<Candidate>& found) {
  const double* const sums = table_.sums();
  const double* const starts = table_.starts();
  for (std::int64_t at = std::max<std::int64_t>(0, done_ - first); at < count; ++at) {
    if (sums[at] > limit) continue;
    // The start of a sum that overflowed means nothing.
    const bool has_start = with_starts_ && sums[at] < kInfinity;
    found.push_back(
        {has_start ? static_cast<std::int64_t>(starts[at]) : first + at, first + at, sums[at]});
  }
}

bool EventScan::next(double limit, Vector<Candidate>& found) {
  found.clear();
  // A jump reads `reach` elements again, so it must save more than that.
  const std::int64_t worth_a_jump = 2 * table_.reach() + StepTable::kWidth;
  if (repeats_ahead_ > worth_a_jump && repeated_sum_ > limit)
    jump_to(done_ + repeats_ahead_, false);
  if (with_starts_ && done_ - last_live_ > worth_a_jump) jump_to(done_, false);
  if (done_ >= stop_) return false;

  const std::int64_t first = table_.position();
  const int count = read_strip();
  const bool lives = table_.advance(count, limit);
  if (table_.position() <= done_) return true;
  if (lives) collect(first, count, limit, found);
  if (!found.empty() && starts_ == Starts::wanted && !with_starts_) {
    jump_to(found.front().end, true);
    found.clear();
    return true;
  }
  done_ = table_.position();
  if (!found.empty()) last_live_ = found.back().end;
  repeats_ahead_ = run_read_ >= table_.reach() ? run_.length : 0;
  repeated_sum_ = lives ? table_.sums()[count - 1] : kInfinity;
  return true;
}

}  // namespace timewarp
