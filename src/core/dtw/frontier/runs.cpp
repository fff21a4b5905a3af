#include "core/dtw/frontier/runs.hpp"

#include <cassert>

#include "core/costs/rounding.hpp"
#include "core/dtw/frontier/cost_range.hpp"

namespace timewarp {
namespace {

SymbolRange range_of(const CellCost& cost, std::span<const Run> runs, std::int64_t& length) {
  SymbolRange range;
  for (const Run& run : runs) {
    range.include(cost, run.value);
    length += run.length;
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
  assert(!a.empty() && !b.empty());

  if (a.size() > b.size()) return runs_sum(cost.transposed(), b, a, band.transposed(), limit);
  std::int64_t cells = 0;
  const Digits costs = CostRange(cost).digits(range_of(cost, a, cells), range_of(cost, b, cells));
  const int top = costs.top + bits_of(cells) + 1;
  const Digits sums{top, std::max(costs.bottom, top - kFastSumBits)};
  const double error =
      sums.bottom > costs.bottom ? std::ldexp(static_cast<double>(cells), sums.bottom) : 0;
  const double widened = (limit + error) * (1 + rounding::kNegligible);
  const double sum = frontier_sum(cost, a, b, {.limit = widened, .band = band, .sum_digits = sums});
  const bool error_is_negligible = error <= sum * rounding::kNegligible;
  const bool may_be_exact = error > 0 && sums.bottom > 0 && sum < 2 * rounding::kExactWholes;
  if (sum == 0 || (error_is_negligible && !may_be_exact)) return sum <= limit ? sum : kInfinity;
  return frontier_sum(cost, a, b,
                      {.limit = std::min(limit, sum * rounding::kBetweenMethods), .band = band});
}

}  // namespace timewarp
