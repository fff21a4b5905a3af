#include "core/search/scans/pattern.hpp"

#include <algorithm>
#include <cmath>

#include "core/costs/symbols.hpp"
#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

// Without SSE4, floor() is a call.
bool is_whole(double value) {
  return std::abs(value) >= 0x1p52 ||
         value == static_cast<double>(static_cast<std::int64_t>(value));
}

bool all_whole(std::span<const double> numbers) {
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
      runs_(symbol_runs(scoring, series)),
      length_(series.length()) {
  require_pattern(series);
  if (cost_.rule == CellCost::Rule::table) {
    highest_cost_ = 0;
    // The last row and column stand for all elements that the table does not name.
    const auto side = static_cast<std::int64_t>(cost_.named) + 1;
    for (std::int64_t x = 0; x < side; ++x) {
      for (std::int64_t y = 0; y < side; ++y) {
        if (x == y && x < side - 1) continue;
        const double cost = cost_.table[x * side + y];
        whole_ = whole_ && is_whole(cost);
        free_pairs_ = free_pairs_ || cost == 0;
        highest_cost_ = std::max(highest_cost_, cost);
      }
      tick(side);
    }
  } else if (cost_.rule != CellCost::Rule::mismatch) {
    highest_cost_ = kInfinity;
    whole_ = all_whole(series.entry_numbers());
  }
}

Pattern Pattern::reversed() const {
  Pattern mirror = *this;
  std::reverse(mirror.runs_.begin(), mirror.runs_.end());
  tick(run_count());
  return mirror;
}

bool Pattern::has_whole_costs(const Series& series) const {
  return whole_ && (highest_cost_ < kInfinity || all_whole(series.entry_numbers()));
}

}  // namespace timewarp
