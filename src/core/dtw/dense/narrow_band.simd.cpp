// Each lane follows two neighbouring diagonals, an even and an odd one. Round u computes the
// anti-diagonal i + j = 2u on the even ones, then 2u + 1 on the odd ones. Cells above or left of
// the table stay infinite, and cells past its end are computed from padding and never used.
#include "core/dtw/dense/narrow_band.hpp"

#include <algorithm>
#include <cassert>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dtw/dense/narrow_band.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/costs/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {
namespace {

constexpr int kMostVectors = 8;
constexpr std::int64_t kRoundsBetweenChecks = 8;

struct Layout {
  std::int64_t base;  // lane q follows diagonals base + 2q and base + 2q + 1
  std::int64_t rounds;
  // In round u, lane q reads rows[q - u], and columns[q + u] and the one after it.
  const double* rows;
  const double* columns;
};

template <CellCost::Rule Rule, int Vectors>
HWY_NOINLINE double run_rounds(const Sweep& sweep, const Layout& layout, std::int64_t goal) {
  const CellCost cost = sweep.cost;
  const LaneShifter shifter;
  const Vec infinite = broadcast(kInfinity);
  const Vec low = broadcast(static_cast<double>(sweep.band.low));
  const Vec high = broadcast(static_cast<double>(sweep.band.high));
  Vec cells[2][Vectors];
  Vec outside[2][Vectors];  // added to each cost: 0 in the band, infinite outside it
  for (int parity = 0; parity < 2; ++parity) {
    for (int k = 0; k < Vectors; ++k) {
      const Vec lane = hn::Iota(kDoubles, k * kLanes);
      const Vec diagonal =
          hn::Add(hn::Add(lane, lane), broadcast(static_cast<double>(layout.base + parity)));
      cells[parity][k] = hn::IfThenZeroElse(hn::Eq(diagonal, broadcast(0)), infinite);
      outside[parity][k] =
          hn::IfThenZeroElse(hn::And(hn::Ge(diagonal, low), hn::Le(diagonal, high)), infinite);
    }
  }
  auto& [even, odd] = cells;

  for (std::int64_t round = 1; round <= layout.rounds;) {
    const std::int64_t stop = std::min(layout.rounds + 1, round + kRoundsBetweenChecks);
    tick((stop - round) * sweep.band.width());
    for (; round < stop; ++round) {
      const double* const rows = layout.rows - round;
      const double* const columns = layout.columns + round;
      Vec carry = infinite;
#pragma GCC unroll 8
      for (int k = 0; k < Vectors; ++k) {
        const Vec rotated = shifter.rotate_up(odd[k]);
        const Vec costs = cell_costs<Rule>(cost, hn::LoadU(kDoubles, rows + k * kLanes),
                                           hn::LoadU(kDoubles, columns + k * kLanes));
        even[k] = hn::Add(
            hn::Add(costs, outside[0][k]),
            hn::Min(hn::Min(even[k], odd[k]), LaneShifter::with_bottom_lane(rotated, carry)));
        carry = rotated;
      }
      carry = infinite;
#pragma GCC unroll 8
      for (int k = Vectors - 1; k >= 0; --k) {
        const Vec rotated = shifter.rotate_down(even[k]);
        const Vec costs = cell_costs<Rule>(cost, hn::LoadU(kDoubles, rows + k * kLanes),
                                           hn::LoadU(kDoubles, columns + k * kLanes + 1));
        odd[k] =
            hn::Add(hn::Add(costs, outside[1][k]),
                    hn::Min(hn::Min(odd[k], even[k]), LaneShifter::with_top_lane(rotated, carry)));
        carry = rotated;
      }
    }
    Vec lowest = infinite;
    for (int k = 0; k < Vectors; ++k) lowest = hn::Min(lowest, hn::Min(even[k], odd[k]));
    if (hn::AllTrue(kDoubles, hn::Gt(lowest, broadcast(sweep.limit)))) return kInfinity;
  }

  const std::int64_t offset = goal - layout.base;
  HWY_ALIGN double lanes[Vectors * kLanes];
  for (int k = 0; k < Vectors; ++k) {
    hn::Store(offset % 2 == 0 ? even[k] : odd[k], kDoubles, lanes + k * kLanes);
  }
  return lanes[offset / 2];
}

template <CellCost::Rule Rule>
struct Rounds {
  static double run(const Sweep& sweep, const Layout& layout, std::int64_t goal,
                    std::int64_t lanes) {
    if (lanes <= 2 * kLanes) return run_rounds<Rule, 2>(sweep, layout, goal);
    if (lanes <= 4 * kLanes) return run_rounds<Rule, 4>(sweep, layout, goal);
    return run_rounds<Rule, kMostVectors>(sweep, layout, goal);
  }
};

}  // namespace

bool run_narrow_band(const Sweep& sweep, std::span<const double> columns, Vector<double>& scratch,
                     double& sum) {
  const std::int64_t base = sweep.band.low - (sweep.band.low & 1);
  const std::int64_t lanes = (sweep.band.high - base) / 2 + 1;
  if (lanes > std::int64_t{kMostVectors} * kLanes) return false;

  // Padding, the rows reversed, padding, the columns, padding. Any symbol will do as padding.
  constexpr std::int64_t kPadding = std::int64_t{kMostVectors} * kLanes + 2;
  const std::int64_t m = std::ssize(sweep.rows);
  const std::int64_t n = std::ssize(columns);
  refill(scratch, m + n + 3 * kPadding, columns[0]);
  double* const rows_end = scratch.data() + kPadding + m;
  double* const columns_begin = rows_end + kPadding;
  for (std::int64_t at = 0; at < std::max(m, n); at += kPollInterval) {
    const std::int64_t stop = at + kPollInterval;
    for (std::int64_t i = at; i < std::min(m, stop); ++i) rows_end[-1 - i] = sweep.rows[i];
    for (std::int64_t j = at; j < std::min(n, stop); ++j) columns_begin[j] = columns[j];
    tick(std::min(std::max(m, n), stop) - at);
  }

  const Layout layout{base, (m + n) / 2, rows_end + base / 2, columns_begin + base / 2 - 1};
  const std::int64_t goal = n - m;
  sum = run_for_rule<Rounds>(sweep.cost.rule, sweep, layout, goal, lanes);
  return true;
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(run_narrow_band);

std::optional<double> narrow_band_sum(const Sweep& sweep, std::span<const double> columns,
                                      Vector<double>& scratch) {
  assert(!sweep.free_start && !sweep.rows.empty() && !columns.empty());

  double sum = 0;
  if (!HWY_DYNAMIC_DISPATCH(run_narrow_band)(sweep, columns, scratch, sum)) return std::nullopt;
  return sum;
}

}  // namespace timewarp
#endif
