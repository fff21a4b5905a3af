#include "core/dtw/frontier/runs.hpp"

#include "core/dtw/frontier/cost_range.hpp"

namespace timewarp {
namespace {

// A sum of rounded costs is accepted if it is this many times its largest possible error.
constexpr double kLeastSumOverError = 0x1p40;

SymbolRange range_of(std::span<const Run> runs, std::int64_t& length) {
  SymbolRange range;
  for (const Run& run : runs) {
    range.include(run.value);
    length += run.length;
    tick();
  }
  return range;
}

double frontier_sum(const CellCost& cost, std::span<const Run> a, std::span<const Run> b,
                    const FrontierOptions& options) {
  Frontier frontier(cost, a, options);
  for (const Run& run : b) {
    frontier.advance(run);
    if (frontier.dead()) break;
  }
  return frontier.last_cell();
}

}  // namespace

// Only the last cell is wanted, so costs far below it need no digits of their own, and 128 bits
// nearly always do. The scale, and whether a second pass follows, never depend on the limit.
double runs_sum(const CellCost& cost, std::span<const Run> a, std::span<const Run> b, Band band,
                double limit) {
  if (a.size() > b.size()) return runs_sum(cost.transposed(), b, a, band.transposed(), limit);
  std::int64_t cells = 0;
  const Digits costs = CostRange(cost).digits(range_of(a, cells), range_of(b, cells));
  const int top = costs.top + bits_of(cells) + 1;
  const Digits sums{top, std::max(costs.bottom, top - kFastSumBits)};
  const double error =
      sums.bottom > costs.bottom ? std::ldexp(static_cast<double>(cells), sums.bottom) : 0;
  const double margin = 1 + 1 / kLeastSumOverError;
  const double sum = frontier_sum(
      cost, a, b, {.limit = (limit + error) * margin, .band = band, .sum_digits = sums});

  const bool whole_costs_rounded = error > 0 && sums.bottom > 0 && sum < 0x1p54;
  if (sum == 0 || (sum >= error * kLeastSumOverError && !whole_costs_rounded)) {
    return sum <= limit ? sum : kInfinity;
  }
  return frontier_sum(cost, a, b, {.limit = std::min(limit, sum * (1 + 1e-9)), .band = band});
}

}  // namespace timewarp
