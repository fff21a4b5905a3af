#include "core/search/plan.hpp"

#include <algorithm>
#include <string>

#include "core/costs/rounding.hpp"
#include "core/costs/step_times.hpp"
#include "core/dtw/timing.hpp"
#include "core/runtime/error.hpp"
#include "core/search/live_rows.hpp"
#include "core/search/scans/column_feed.hpp"
#include "core/search/scans/linear_scan.hpp"

namespace timewarp {
namespace {

constexpr double kIdleRows = 64;  // what a kernel wastes on each column, as rows
// Of the time of a search, this much may go into finding out how much of its table is live.
constexpr double kSamplingShare = 0.03;
constexpr double kMostSamples = 64;
// Beyond these, a method would need a large part of the default memory limit.
constexpr double kMostDenseRows = 1 << 24;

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

struct Choice {
  ScanKind kind;
  double time;

  bool operator<(const Choice& other) const { return time < other.time; }
};

double dense_time(const Pattern& pattern, double columns, double live_share, double cell) {
  const auto rows = static_cast<double>(pattern.length());
  if (rows > kMostDenseRows) return kInfinity;
  return columns * (rows * live_share + kIdleRows) * cell + rows * step_time::kExpandRow;
}

// The methods round differently, so neither the limit nor what is live may count here.
Choice fastest_rounding_scan(const Pattern& pattern, Text& text) {
  const double cell = cell_time_for_choice(pattern.cost(), pattern.length());
  const double blocks =
      static_cast<double>(text.series().run_count()) * static_cast<double>(pattern.run_count());
  return std::min(Choice{ScanKind::floats,
                         dense_time(pattern, dense_columns(pattern, text, kInfinity), 1, cell)},
                  Choice{ScanKind::runs, blocks * step_time::kSearchBlock});
}

// No sum that matters is above `bound`. All methods give the same bits, so anything may count here.
Choice fastest_exact_scan(const Pattern& pattern, Text& text, ScanKind dense, double bound,
                          TextUse use) {
  const Series& series = text.series();
  const auto pattern_runs = static_cast<double>(pattern.run_count());
  const auto text_runs = static_cast<double>(series.run_count());
  const double columns = dense_columns(pattern, text, bound);
  const double cell = dense == ScanKind::bytes   ? step_time::kByteCell
                      : dense == ScanKind::words ? step_time::kWordCell
                                                 : cell_time_of(pattern.cost());
  const bool in_place = series.is_plain() && !series.entry_bytes().empty();
  const double feeding = !series.is_plain()
                             ? columns * step_time::kFeedColumn + text_runs * step_time::kReadRun
                         : in_place ? 0
                                    : columns * step_time::kFeedNumber;
  const double stairs =
      std::min(2 * (bound + 1), static_cast<double>(pattern.length()) / pattern_runs +
                                    static_cast<double>(series.length()) / text_runs);
  const bool has_stairs = (bound + 1) * pattern_runs <= kMostStairs && !pattern.has_free_pairs();
  const double stair_block = step_time::kStairBlock + stairs * step_time::kStair;
  const double runs = text_runs + pattern_runs;
  const bool linear_can_run =
      bound < 2 && !pattern.has_free_pairs() && use == TextUse::whole_text &&
      2 * runs * kLinearBytesARun <= static_cast<double>(memory_available());

  const auto fastest = [&](double live_runs) {
    const double by_stairs = text_runs * (step_time::kIdleStairs + live_runs * stair_block);
    return std::min({
        Choice{dense, feeding + dense_time(pattern, columns, live_runs / pattern_runs, cell)},
        Choice{ScanKind::blocks, has_stairs ? by_stairs : kInfinity},
        Choice{ScanKind::runs,
               text_runs * (step_time::kIdleFrontier + live_runs * step_time::kSearchBlock)},
        Choice{ScanKind::linear, linear_can_run ? runs * step_time::kLinearRun : kInfinity},
    });
  };
  // Away from its matches, a pattern of bases gains about 1 for every three runs.
  const double usual_runs = std::min(pattern_runs, 3 * bound + 8);
  const Choice usual = fastest(usual_runs);
  const Choice all_live = fastest(pattern_runs);
  if (fastest(0).kind == usual.kind && all_live.kind == usual.kind) return usual;
  const auto affordable = [&](const Choice& choice) {
    return static_cast<int>(
        std::min(kMostSamples, kSamplingShare * choice.time / time_of_a_stretch(usual_runs)));
  };
  if (affordable(all_live) == 0) return usual;
  return fastest(sample_live_runs(pattern, text, bound, std::max(affordable(usual), 1)));
}

}  // namespace

SearchPlan plan_search(const Pattern& pattern, const std::optional<LaneCosts>& lanes, Text& text,
                       double limit, SearchMethod method, TextUse use) {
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
  const Choice choice = exact ? fastest_exact_scan(pattern, text, dense, bound, use)
                              : fastest_rounding_scan(pattern, text);
  return {choice.kind, exact, exact && choice.kind != ScanKind::linear, choice.time};
}

}  // namespace timewarp
