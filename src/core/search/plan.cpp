#include "core/search/plan.hpp"

#include <algorithm>
#include <string>

#include "core/costs/rounding.hpp"
#include "core/costs/step_times.hpp"
#include "core/runtime/error.hpp"
#include "core/search/scans/column_feed.hpp"

namespace timewarp {
namespace {

constexpr double kIdleRows = 64;  // what a kernel wastes on each column, as rows
// Beyond these, a method would need a large part of the default memory limit.
constexpr double kMostDenseRows = 1 << 24;
constexpr double kMostLinearRuns = 1 << 23;
constexpr double kMostStairs = 1 << 22;

void require_whole_costs(const Pattern& pattern, const Series& series, const std::string& method) {
  const char* const hint = "Use method auto, dense or runs.";
  if (!pattern.has_whole_costs(series)) {
    const bool table = pattern.cost().rule == CellCost::Rule::table;
    throw Error(ErrorCode::bad_argument, "method " + method + " needs integer costs", hint,
                table ? "The cost table has a fraction." : "Not all numbers are integers.");
  }
  if (pattern.has_free_pairs()) {
    throw Error(ErrorCode::bad_argument,
                "method " + method + " needs unequal elements to cost at least 1", hint);
  }
}

double dense_columns(const Pattern& pattern, Text& text, double limit) {
  const Series& series = text.series();
  if (series.length() <= 4 * series.run_count() || series.is_plain()) {
    return static_cast<double>(series.length());
  }
  double columns = 0;
  TextReader reader(text, text.whole());
  while (const std::optional<Run> run = reader.next_run()) {
    columns += static_cast<double>(columns_needed(pattern, *run, limit));
  }
  return columns;
}

// `bound` is infinite unless the search is exact.
ScanKind fastest_scan(const Pattern& pattern, Text& text, ScanKind dense, double bound,
                      Reading reading) {
  const auto m = static_cast<double>(pattern.length());
  const auto pattern_runs = static_cast<double>(pattern.run_count());
  const auto n = static_cast<double>(text.series().length());
  const auto text_runs = static_cast<double>(text.series().run_count());
  // Away from its matches, a pattern gains about 1 for every three runs.
  const double live_share = std::min(1.0, (3 * bound + 8) / pattern_runs);
  const double blocks = text_runs * pattern_runs * live_share;

  const double cell = dense == ScanKind::bytes   ? step_time::kByteCell
                      : dense == ScanKind::words ? step_time::kWordCell
                                                 : step_time::kFloatCell;
  const double dense_time = m > kMostDenseRows ? kInfinity
                                               : dense_columns(pattern, text, bound) *
                                                         (m * live_share + kIdleRows) * cell +
                                                     m * step_time::kExpandRow;
  const bool has_stairs = (bound + 1) * pattern_runs <= kMostStairs && !pattern.has_free_pairs();
  const double stairs = std::min(2 * (bound + 1), m / pattern_runs + n / text_runs);
  const double block_time =
      has_stairs ? blocks * (step_time::kStairBlock + stairs * step_time::kStair) : kInfinity;
  const double run_time = blocks * step_time::kSearchBlock;
  const double best = std::min({dense_time, block_time, run_time});

  // On periodic text all rows are live, so the others are held to their worst case.
  if (bound < 2 && !pattern.has_free_pairs() && reading == Reading::whole_text &&
      text_runs + pattern_runs <= kMostLinearRuns &&
      (text_runs + pattern_runs) * step_time::kLinearRun < best / live_share) {
    return ScanKind::linear;
  }
  if (best == dense_time) return dense;
  return best == block_time ? ScanKind::blocks : ScanKind::runs;
}

}  // namespace

SearchPlan plan_search(const Pattern& pattern, const std::optional<LaneCosts>& lanes, Text& text,
                       double limit, SearchMethod method, Reading reading) {
  // No cell costs more than the whole pattern against one element.
  const double most =
      std::min(limit, pattern.highest_cost() * static_cast<double>(pattern.length()));
  const bool exact = most < rounding::kExactWholes && pattern.has_whole_costs(text.series());
  const double bound = exact ? std::floor(most) : kInfinity;
  ScanKind dense = ScanKind::floats;
  if (lanes && bound <= lanes->word_limit) dense = ScanKind::words;
  if (lanes && bound <= lanes->byte_limit) dense = ScanKind::bytes;

  switch (method) {
    case SearchMethod::dense:
      return {dense, exact};
    case SearchMethod::blocks:
      require_whole_costs(pattern, text.series(), "blocks");
      return {ScanKind::blocks, exact};
    case SearchMethod::runs:
      return {ScanKind::runs, exact};
    case SearchMethod::linear:
      require_whole_costs(pattern, text.series(), "linear");
      return {ScanKind::linear, exact};
    case SearchMethod::automatic:
      break;
  }
  if (text.series().empty()) return {dense, exact};
  const ScanKind kind = fastest_scan(pattern, text, dense, bound, reading);
  return {kind, exact, exact && kind != ScanKind::linear};
}

}  // namespace timewarp
