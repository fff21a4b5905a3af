#include "core/search/end_ranges.hpp"

#include <utility>

#include "core/runtime/error.hpp"

namespace timewarp {

EndRanges::EndRanges(Searcher& searcher, const Series& series, double k, SearchMethod method)
    : scoring_(searcher.scoring()), text_(searcher.text_of(series)) {
  require_cutoff(k, "k");
  if (method == SearchMethod::linear && k > 1) {
    throw Error(ErrorCode::bad_argument,
                "method linear needs k to be at most 1, not " + describe_number(k),
                "Use method auto, dense, blocks or runs.");
  }
  limit_ = scoring_.sum_limit(k);
  const SearchPlan plan = searcher.plan(text_, limit_, method, TextUse::whole_text);
  if (!series.empty()) scan_ = &searcher.scan(plan, text_, text_.whole(), limit_);
}

std::optional<EndRange> EndRanges::next() {
  if (!waiting_) waiting_ = next_level();
  while (waiting_) {
    const std::optional<EndRange> level = next_level();
    if (!level || level->from != waiting_->to + 1 || level->distance != waiting_->distance) {
      return std::exchange(waiting_, level);
    }
    waiting_->to = level->to;
  }
  return std::nullopt;
}

std::optional<EndRange> EndRanges::next_level() {
  while (scan_ != nullptr) {
    tick(4);
    if (next_found_ == found_.size()) {
      next_found_ = 0;
      if (!scan_->next(found_)) scan_ = nullptr;
      continue;
    }
    const Ends& ends = found_[next_found_];
    const std::int64_t from = ends.first + used_;
    const double sum = ends.sum_at(used_);
    const std::int64_t count = sum > limit_ ? ends.count - used_ : ends.equal_from(used_);
    used_ += count;
    if (used_ == ends.count) {
      used_ = 0;
      ++next_found_;
    }
    if (sum <= limit_) return EndRange{from, from + count - 1, scoring_.result_of(sum, limit_)};
  }
  return std::nullopt;
}

}  // namespace timewarp
