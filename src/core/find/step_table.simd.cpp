#include "core/find/step_table.hpp"

#include <algorithm>
#include <cassert>
#include <memory>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/find/step_table.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/costs/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {
namespace {

using Strip = StepTable::Strip;
constexpr int kWidth = StepTable::kWidth;
constexpr int kAnyStretch = 0;
// Sums never fall along a match, so a few dead rows may be computed before they are noticed.
constexpr std::int64_t kRowsBetweenChecks = 8;

HWY_INLINE Vec load(const double* from) { return hn::LoadU(kDoubles, from); }
HWY_INLINE void store(Vec value, double* to) { hn::StoreU(value, kDoubles, to); }

template <CellCost::Rule Rule>
struct RowCosts {
  static HWY_NOINLINE void run(Strip& strip, const double& symbol, const int& width) {
    const CellCost cost = strip.cost;
    const Vec row = broadcast(symbol);
    const int end = kMostStretch + width;
    for (int at = (kMostStretch - strip.stretch + 1) / kLanes * kLanes; at < end; at += kLanes) {
      store(cell_costs<Rule>(cost, row, load(&strip.symbols[at])), &strip.costs[at]);
    }
  }
};

template <CellCost::Rule Rule>
HWY_NOINLINE void sum_row_costs(Strip& strip, const double* numbers, int width) {
  const CellCost cost = strip.cost;
  const auto row = [&](int channel) HWY_ATTR { return broadcast(numbers[channel]); };
  const auto* const planes = reinterpret_cast<const double*>(strip.planes.data());
  const int end = kMostStretch + width;
  for (int at = (kMostStretch - strip.stretch + 1) / kLanes * kLanes; at < end; at += kLanes) {
    store(summed_costs<Rule, 0>(cost, row, planes + at, kMostStretch + kWidth), &strip.costs[at]);
  }
  tick(std::int64_t{width} * cost.channels / 2);
}

HWY_INLINE void compute_row_costs(Strip& strip, double symbol, int width) {
  using Rule = CellCost::Rule;
  if (!strip.cost.has_channels())
    return run_for_rule<RowCosts>(strip.cost.rule, strip, symbol, width);
  (strip.cost.channel_rule == Rule::squared
       ? sum_row_costs<Rule::squared>
       : sum_row_costs<Rule::absolute>)(strip, numbers_at(symbol), width);
}

// The least sum that has been offered to some cells, and the latest start among those that tie.
template <bool WithStarts>
struct Cheapest {
  HWY_INLINE void offer(Vec other, const double* other_start) {
    const Vec least = hn::Min(sum, other);
    if constexpr (WithStarts) {
      start = hn::Max(hn::IfThenElseZero(hn::Eq(sum, least), start),
                      hn::IfThenElseZero(hn::Eq(other, least), load(other_start)));
    }
    sum = least;
  }

  Vec sum;
  Vec start;
};

// Computes a row from the one above. Descent `oldest` has taken stretch - 1 elements, so it takes
// its last, and makes way for the descents that begin in this row.
template <int Stretch, bool WithStarts>
HWY_INLINE void step_row(Strip& strip, const Strip::Cells& above, Strip::Cells& row, int oldest,
                         int width) {
  // A loop over a stretch that is known only at run time takes several vectors a turn.
  constexpr int kVectors = Stretch == kAnyStretch && !WithStarts ? 4 : 2;
  const int stretch = Stretch == kAnyStretch ? strip.stretch : Stretch;
  Strip::Descent* const descents = strip.descents;
  for (int first = 0; first < width; first += kVectors * kLanes) {
    const double* const costs = &strip.costs[kMostStretch + first];
    const double* const sums = &above.sums[kMostStretch + first];
    const double* const starts = &above.starts[kMostStretch + first];
    Vec cost[kVectors];
    Vec diagonal[kVectors];
    Vec total[kVectors];
    Cheapest<WithStarts> best[kVectors];
    const auto each = [&](auto body) HWY_ATTR {
#pragma GCC unroll 4
      for (int k = 0; k < kVectors; ++k) body(k, k * kLanes);
    };
    each([&](int k, int at) HWY_ATTR {
      total[k] = cost[k] = load(costs + at);
      diagonal[k] = hn::Add(load(sums + at - 1), cost[k]);
      best[k] = {diagonal[k], load(starts + at - 1)};
    });
#pragma GCC unroll 3
    for (int q = 2; q <= stretch; ++q) {
      // Dividing by a power of two is multiplying, to the bit.
      const bool multiplies = (q & (q - 1)) == 0;
      const Vec by = broadcast(multiplies ? 1.0 / q : q);
      Strip::Descent& descent = descents[q - 2];
      each([&](int k, int at) HWY_ATTR {
        total[k] = hn::Add(total[k], load(costs + at - q + 1));
        const Vec mean = multiplies ? hn::Mul(total[k], by) : hn::Div(total[k], by);
        best[k].offer(hn::Add(load(sums + at - q), mean), starts + at - q);
        const Vec descended = hn::Add(load(&descent.sums[first + at]), cost[k]);
        best[k].offer(descended, &descent.starts[first + at]);
        store(descended, &descent.sums[first + at]);
      });
    }
    each([&](int k, int at) HWY_ATTR {
      store(best[k].sum, &row.sums[kMostStretch + first + at]);
      if constexpr (WithStarts) store(best[k].start, &row.starts[kMostStretch + first + at]);
      if (stretch == 1) return;
      store(diagonal[k], &descents[oldest].sums[first + at]);
      if constexpr (WithStarts) store(load(starts + at - 1), &descents[oldest].starts[first + at]);
    });
  }
}

HWY_INLINE bool any_within(const double* sums, int width, double limit) {
  Vec lowest[2] = {load(sums), load(sums + kLanes)};
  for (int at = 2 * kLanes; at < width; at += 2 * kLanes) {
    lowest[0] = hn::Min(lowest[0], load(sums + at));
    lowest[1] = hn::Min(lowest[1], load(sums + at + kLanes));
  }
  return !hn::AllTrue(kDoubles, hn::Gt(hn::Min(lowest[0], lowest[1]), broadcast(limit)));
}

// Gives a row the cells that the strip before left, and leaves its own. Says if any came in live.
template <int Stretch, bool WithStarts>
HWY_INLINE bool exchange_carry(Strip& strip, std::int64_t index, Strip::Cells& row, double limit) {
  const int stretch = Stretch == kAnyStretch ? strip.stretch : Stretch;
  double* const sums = &strip.carried_sums[index * stretch];
  double* const starts = &strip.carried_starts[index * stretch];
  const bool came_live = strip.carries[index] != 0;
  double lowest = kInfinity;
  for (int k = 0; k < stretch; ++k) {
    const int in = kMostStretch - stretch + k;
    row.sums[in] = came_live ? sums[k] : kInfinity;
    sums[k] = row.sums[in + kWidth];
    lowest = std::min(lowest, sums[k]);
    if constexpr (WithStarts) row.starts[in] = std::exchange(starts[k], row.starts[in + kWidth]);
  }
  strip.carries[index] = lowest <= limit ? 1 : 0;
  if (lowest <= limit) strip.carrying_rows = index + 1;
  return came_live;
}

void end_descents(Strip& strip) {
  for (Strip::Descent& descent : std::span(strip.descents, strip.stretch - 1))
    descent.sums.fill(kInfinity);
}

// A match may start after any column from the origin on.
void fill_top_row(const Strip& strip, Strip::Cells& top) {
  const std::int64_t first = strip.position - kMostStretch;
  top.sums.fill(0);
  for (int at = 0; first + at + 1 < strip.origin; ++at) top.sums[at] = kInfinity;
  if (!strip.with_starts) return;
  for (int at = 0; at < kMostStretch + kWidth; at += kLanes) {
    store(hn::Iota(kDoubles, static_cast<double>(first + at + 1)), &top.starts[at]);
  }
}

template <int Stretch, bool WithStarts>
HWY_NOINLINE bool cross_strip(Strip& strip, int width, double limit) {
  const std::int64_t rows = std::ssize(strip.rows);
  const std::int64_t were_carrying = std::exchange(strip.carrying_rows, 0);
  fill_top_row(strip, strip.cells[strip.latest]);
  end_descents(strip);
  int oldest = 0;
  for (std::int64_t index = 0; index < rows; ++index) {
    const double symbol = strip.rows[index];
    if (index == 0 || symbol != strip.rows[index - 1]) compute_row_costs(strip, symbol, width);
    Strip::Cells& row = strip.cells[strip.latest ^= 1];
    step_row<Stretch, WithStarts>(strip, strip.cells[strip.latest ^ 1], row, oldest, width);
    if (++oldest >= strip.stretch - 1) oldest = 0;
    const bool came_live = exchange_carry<Stretch, WithStarts>(strip, index, row, limit);
    tick(std::int64_t{width} * strip.stretch / 2);

    // A descent is never below its cell, so the row alone says whether anything lives.
    if (came_live || index % kRowsBetweenChecks != kRowsBetweenChecks - 1 ||
        any_within(&row.sums[kMostStretch], width, limit)) {
      continue;
    }
    // Go on below the next row into which a live cell is carried.
    while (++index < were_carrying && strip.carries[index] == 0) tick();
    if (index >= were_carrying) return false;
    row.sums.fill(kInfinity);
    end_descents(strip);
    exchange_carry<Stretch, WithStarts>(strip, index, row, limit);
    compute_row_costs(strip, strip.rows[index], width);
  }
  return any_within(&strip.last_row().sums[kMostStretch], width, limit);
}

template <bool WithStarts>
bool cross_at_any_stretch(Strip& strip, int width, double limit) {
  if (strip.stretch == 2) return cross_strip<2, WithStarts>(strip, width, limit);
  if (strip.stretch == 3) return cross_strip<3, WithStarts>(strip, width, limit);
  return cross_strip<kAnyStretch, WithStarts>(strip, width, limit);
}

}  // namespace

bool cross_step_strip(StepTable::Strip& strip, int count, double limit) {
  constexpr int kBlock = 4 * kLanes;
  const int width = (count + kBlock - 1) / kBlock * kBlock;
  return strip.with_starts ? cross_at_any_stretch<true>(strip, width, limit)
                           : cross_at_any_stretch<false>(strip, width, limit);
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(cross_step_strip);

StepTable::StepTable(const CellCost& cost, Vector<double> rows, int stretch) {
  assert(!rows.empty() && stretch >= 1 && stretch <= kMostStretch);
  state_.cost = cost;
  state_.rows = std::move(rows);
  state_.stretch = stretch;
  if (cost.has_channels()) state_.planes.resize(cost.channels);
  descent_space_.resize(stretch);
  void* space = descent_space_.data();
  std::size_t bytes = stretch * sizeof(Strip::Descent);
  state_.descents = static_cast<Strip::Descent*>(
      std::align(kAlignment, bytes - sizeof(Strip::Descent), space, bytes));
  refill(state_.carried_sums, reach(), kInfinity);
  refill(state_.carried_starts, reach(), 0.0);
  refill<std::uint8_t>(state_.carries, row_count(), 0);
}

double StepTable::bytes_for(std::int64_t rows, int stretch) {
  return static_cast<double>(rows) * (1 + sizeof(double) * (1 + 2.0 * stretch));
}

void StepTable::restart(std::int64_t position, bool with_starts) {
  // A strip that was cut short by a cancel has left any row carrying.
  refill<std::uint8_t>(state_.carries, row_count(), 0);
  state_.carrying_rows = 0;
  state_.origin = state_.position = position;
  state_.with_starts = with_starts;
}

bool StepTable::advance(int count, double limit) {
  assert(count >= 1 && count <= kWidth && (state_.position - state_.origin) % kWidth == 0);
  // Only the new symbols are sure to be addresses in the present series.
  for (std::size_t channel = 0; channel < state_.planes.size(); ++channel) {
    Strip::Line& plane = state_.planes[channel];
    std::copy(plane.end() - kMostStretch, plane.end(), plane.begin());
    for (int at = kMostStretch; at < kMostStretch + count; ++at)
      plane[at] = numbers_at(state_.symbols[at])[channel];
  }
  const bool lives = HWY_DYNAMIC_DISPATCH(cross_step_strip)(state_, count, limit);
  std::copy(state_.symbols.end() - kMostStretch, state_.symbols.end(), state_.symbols.begin());
  state_.position += count;
  return lives;
}

}  // namespace timewarp
#endif
