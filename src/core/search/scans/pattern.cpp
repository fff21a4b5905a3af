#include "core/search/scans/pattern.hpp"

#include <algorithm>
#include <cmath>

#include "core/costs/symbols.hpp"
#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

bool all_whole(const Series& series) {
  const std::span<const double> numbers =
      series.kind() == Kind::channels ? series.entry_vectors() : series.entry_numbers();
  for (std::size_t at = 0; at < numbers.size(); at += kPollInterval) {
    const auto some =
        numbers.subspan(at, std::min<std::size_t>(kPollInterval, numbers.size() - at));
    if (!std::all_of(some.begin(), some.end(), is_whole)) return false;
    tick(std::ssize(some));
  }
  return true;
}

}  // namespace

void require_pattern(const Series& pattern) {
  if (pattern.empty()) throw Error(ErrorCode::bad_argument, "pattern must not be empty");
}

Pattern::Pattern(const Scoring& scoring, const Series& series)
    : scoring_(&scoring),
      cost_(scoring.cell()),
      type_(series.type()),
      copy_(cost_.has_channels() ? std::make_shared<const OwnedSeries>(series) : nullptr),
      runs_(symbol_runs(scoring, copy_ ? copy_->view() : series)),
      length_(series.length()) {
  require_pattern(series);
  if (cost_.per_channel().subtracts()) {
    whole_ = all_whole(series);
    return;
  }
  const CostSummary summary = summary_of(cost_);
  whole_ = summary.whole;
  free_pairs_ = summary.least == 0;
  highest_cost_ = summary.greatest;
}

Pattern Pattern::reversed() const {
  Pattern mirror = *this;
  std::reverse(mirror.runs_.begin(), mirror.runs_.end());
  tick(run_count());
  return mirror;
}

bool Pattern::has_whole_costs(const Series& series) const {
  return whole_ && (highest_cost_ < kInfinity || all_whole(series));
}

}  // namespace timewarp
