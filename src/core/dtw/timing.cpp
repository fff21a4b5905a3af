#include "core/dtw/timing.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

#include "core/costs/step_times.hpp"
#include "core/dtw/table/band.hpp"

namespace timewarp {
namespace {

constexpr double kFractionSlowdown = 1.35;
// A band keeps paths from straying to cheap blocks, whose rays would remove pieces.
constexpr double kBandPieces = 2.5;
constexpr double kMostPiecesPaidFor = 60;  // trees take over
constexpr double kTextureMatters = 8;      // while the time of `runs` is within this factor
constexpr Texture kBestForRuns{.pieces = 0, .whole_costs = true};

constexpr double kFreshLength = 30000;

constexpr double kDefaultMemory = 0x1p30;
constexpr double kBytesOfRun = 16;
constexpr double kBytesOfRow = 200;

double cells_within(Band band, std::int64_t m, std::int64_t n) {
  const auto triangle = [](std::int64_t side) { return __int128_t{side} * (side + 1) / 2; };
  return static_cast<double>(__int128_t{m} * n - triangle(m - 1 + band.low) -
                             triangle(n - 1 - band.high));
}

bool fits_no_worse_than_runs(double doubles, const Series& a, const Series& b) {
  const auto [fewer, more] = std::minmax({a.run_count(), b.run_count()});
  const double runs =
      kBytesOfRow * static_cast<double>(fewer) + kBytesOfRun * static_cast<double>(more);
  return doubles * sizeof(double) <= std::max(kDefaultMemory, runs);
}

}  // namespace

// Measured: a border has about as many pieces as the root of the values' range over their mean
// step. The range is taken as four mean deviations, so that a few spikes do not count.
Texture texture_of(const Scoring& scoring, const Series& a, const Series& b) {
  assert(!a.empty() && !b.empty());

  if (scoring.cell().has_channels()) return {.whole_costs = false};
  if (!scoring.cell().subtracts()) return {.pieces = 2, .whole_costs = true};
  double total = 0;
  double travel = 0;
  bool whole = true;
  for (const Series* series : {&a, &b}) {
    double previous = series->entry_value(0);
    for (const double value : series->entry_numbers()) {
      total += value;
      travel += std::abs(value - previous);
      whole = whole && std::abs(value) < 0x1p31 && value == static_cast<std::int32_t>(value);
      previous = value;
      tick();
    }
  }
  const auto entries = static_cast<double>(a.entry_count() + b.entry_count());
  const double mean = total / entries;
  double deviation = 0;
  for (const Series* series : {&a, &b}) {
    for (const double value : series->entry_numbers()) {
      deviation += std::abs(value - mean);
      tick();
    }
  }
  const double steps_in_range =
      4 * (deviation / entries) * static_cast<double>(a.run_count() + b.run_count()) / travel;
  // Constant series, and sums that overflow, give no number.
  return {std::isfinite(steps_in_range) ? std::sqrt(steps_in_range) : 1, whole};
}

double cell_time_for_choice(const CellCost& cost, std::int64_t cells) {
  if (cost.rule != CellCost::Rule::table) return cell_time_of(cost);
  const Digits costs = summary_of(cost).digits;
  const bool exact =
      costs.top + bits_of(cells) - costs.bottom <= std::numeric_limits<double>::digits;
  return exact ? step_time::kTableCell : step_time::kFloatCell;
}

double MethodTimes::best() const { return std::min({dense, borders, runs}); }

MethodTimes estimate_times(SeriesSize a, SeriesSize b, std::optional<std::int64_t> band,
                           Texture texture, double cell_time) {
  if (a.length == 0 || b.length == 0) return {0, 0, 0};
  const auto m = static_cast<double>(a.length);
  const auto n = static_cast<double>(b.length);
  const auto runs_a = static_cast<double>(a.runs);
  const auto runs_b = static_cast<double>(b.runs);
  const Band diagonals = Band::around(a.length, b.length, band);
  const double cells = band ? cells_within(diagonals, a.length, b.length) : m * n;
  const double share = cells / (m * n);
  // A band also cuts through a block for each run that it passes.
  const double blocks = std::min(runs_a * runs_b, share * runs_a * runs_b + runs_a + runs_b);
  const double border_cells = share * (m * runs_b + n * runs_a);
  const double reading = step_time::kReadRun * (runs_a + runs_b);
  const auto fresh = [](double doubles) {
    return doubles > kFreshLength ? step_time::kFreshDouble * doubles : 0;
  };
  const double pieces = std::min({texture.pieces * (kBandPieces - (kBandPieces - 1) * share),
                                  border_cells / blocks / 4, kMostPiecesPaidFor});
  const double longer = std::max(m, n);
  return {cell_time * cells + step_time::kDenseElement * longer + 3 * fresh(longer),
          step_time::kBordersCall + reading + step_time::kBordersBlock * blocks +
              step_time::kBordersCell * border_cells +
              fresh(static_cast<double>(diagonals.width())),
          step_time::kRunsCall + reading +
              blocks * (step_time::kRunsBlock + step_time::kRunsPiece * pieces) *
                  (texture.whole_costs ? 1 : kFractionSlowdown)};
}

MethodTimes times_for_choice(const Scoring& scoring, const Series& a, const Series& b,
                             std::optional<std::int64_t> band) {
  const double cell = cell_time_for_choice(scoring.cell(), a.length() + b.length());
  MethodTimes times = estimate_times(SeriesSize(a), SeriesSize(b), band, kBestForRuns, cell);
  const double others = std::min(times.dense, times.borders);
  if (times.runs < others && others < kTextureMatters * times.runs) {
    times = estimate_times(SeriesSize(a), SeriesSize(b), band, texture_of(scoring, a, b), cell);
  }
  if (!fits_no_worse_than_runs(2 * static_cast<double>(a.length() + b.length()), a, b)) {
    times.dense = kInfinity;
    const auto diagonals = static_cast<double>(Band::around(a.length(), b.length(), band).width());
    const auto runs = static_cast<double>(a.run_count() + b.run_count());
    if (!fits_no_worse_than_runs(diagonals + 4 * runs, a, b)) times.borders = kInfinity;
  }
  return times;
}

bool dense_is_fastest(SeriesSize a, SeriesSize b, std::optional<std::int64_t> band) {
  const MethodTimes times = estimate_times(a, b, band, kBestForRuns);
  const double bytes = 2 * static_cast<double>(a.length + b.length) * sizeof(double);
  return times.dense == times.best() && bytes <= kDefaultMemory;
}

// Both ways sweep the table about twice. On runs, each run of `b` also starts two frontiers.
bool path_is_faster_on_runs(const Scoring& scoring, const Series& a, const Series& b,
                            std::optional<std::int64_t> band) {
  if (a.empty() || b.empty()) return false;
  const auto elements = static_cast<double>(a.length() + b.length());
  if (!fits_no_worse_than_runs(4 * elements, a, b)) return true;
  const MethodTimes times = times_for_choice(scoring, a, b, band);
  return times.runs + step_time::kRunsCall * static_cast<double>(b.run_count()) <
         times.dense + step_time::kDensePathCell * elements;
}

}  // namespace timewarp
