// The table is crossed in strips of columns that stay in registers. Column c of a strip runs c rows
// behind column 0, so all its cells of one step are independent. Each lane holds kDepth consecutive
// columns, one a vector, so a step shifts lanes once however many vectors there are.
#include "core/dtw/dense/sweep.hpp"

#include <algorithm>
#include <cassert>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dtw/dense/sweep.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/dtw/dense/wave-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {
namespace {

// Enough vectors to hide the latency of a step, and few enough to fit the registers.
constexpr int kDepth = kLanes == 8 ? 6 : 4;
constexpr int kWidth = kDepth * kLanes;

// Steps between checks for a dead strip, and in one stretch at most.
constexpr std::int64_t kStepsUnderLimit = 16;
constexpr std::int64_t kMostSteps = 192;

// Where column c of a strip lies in an array that is loaded as kDepth vectors.
constexpr int slot_of(int c) { return c % kDepth * kLanes + (kLanes - 1 - c / kDepth); }

// The cells being computed, and what they need from the two steps before.
struct Wavefront {
  Vec row_symbols[kDepth];
  Vec cells[kDepth];
  Vec diagonal[kDepth];
};

HWY_INLINE Vec as_lanes(std::int64_t value) { return broadcast(static_cast<double>(value)); }

// One strip. Step t computes row t - c of column c.
struct Strip {
  HWY_ALIGN double symbols[kWidth];
  // A column computes from its first step to its last, and outside them keeps its value: the top
  // boundary before, and its last cell after. The next column can take no harm from that last cell,
  // which is its diagonal neighbour anyway. Last steps are negated, so both tests read alike.
  HWY_ALIGN double first_steps[kWidth];
  HWY_ALIGN double negated_last_steps[kWidth];
  int width;
  std::int64_t first_row;
  std::int64_t end;
  // First steps need a test only before `all_started`, and last steps only from `first_finished`.
  std::int64_t all_started;
  std::int64_t first_finished;

  HWY_INLINE Strip(const Sweep& sweep, const Column& column, std::span<const double> columns)
      : width(static_cast<int>(columns.size())),
        first_row(std::max({std::int64_t{1}, column.first, column.index + 1 - sweep.band.high})) {
    const std::int64_t rows = std::ssize(sweep.rows);
    const std::int64_t band_top = column.index + 1 - sweep.band.high;
    const std::int64_t band_bottom = column.index + 1 - sweep.band.low;
    for (int c = 0; c < kWidth; ++c) symbols[slot_of(c)] = columns[std::min(c, width - 1)];
    for (int k = 0; k < kDepth; ++k) {
      const Vec c =
          hn::Sub(as_lanes(kWidth - kDepth + k), hn::Mul(hn::Iota(kDoubles, 0), as_lanes(kDepth)));
      const Vec top = hn::Max(as_lanes(first_row), hn::Add(as_lanes(band_top), c));
      const Vec bottom = hn::Min(as_lanes(rows), hn::Add(as_lanes(band_bottom), c));
      hn::Store(hn::Add(top, c), kDoubles, first_steps + k * kLanes);
      hn::Store(hn::Neg(hn::Add(bottom, c)), kDoubles, negated_last_steps + k * kLanes);
    }
    const int lag = width - 1;
    end = std::min(rows, band_bottom + lag) + lag + 1;
    all_started = std::max(first_row, band_top + lag) + lag;
    first_finished = std::min(rows, band_bottom) + 1;
  }
};

HWY_INLINE bool all_above(const Wavefront& front, double limit) {
  Vec lowest = hn::Min(front.cells[0], front.diagonal[0]);
  for (int k = 1; k < kDepth; ++k) {
    lowest = hn::Min(lowest, hn::Min(front.cells[k], front.diagonal[k]));
  }
  return hn::AllTrue(kDoubles, hn::Gt(lowest, broadcast(limit)));
}

HWY_INLINE void store_cells(const Vec* cells, double* slots) {
#pragma GCC unroll 8
  for (int k = 0; k < kDepth; ++k) hn::Store(cells[k], kDoubles, slots + k * kLanes);
}

// Runs steps `begin` to `end` - 1, with none, one or both of the tests for columns that keep still.
template <CellCost::Rule Rule, int Tests, bool FullWidth>
HWY_NOINLINE void run_steps(const Sweep& sweep, const Strip& strip, std::int64_t begin,
                            std::int64_t end, Wavefront& front, double* HWY_RESTRICT column) {
  const CellCost cost = sweep.cost;
  const double* HWY_RESTRICT row_symbols = sweep.rows.data();
  const std::int64_t rows = std::ssize(sweep.rows);
  const std::int64_t first_row = strip.first_row;
  const int lag = strip.width - 1;
  const int out_slot = slot_of(lag);
  const LaneShifter shifter;
  const bool starting = Tests == 2 || begin < strip.all_started;
  const double* const thresholds = starting ? strip.first_steps : strip.negated_last_steps;
  const Vec direction = broadcast(starting ? 1 : -1);
  Vec now = hn::Mul(as_lanes(begin), direction);

  // Vector k needs the row symbols that vector 0 had k steps ago. Reading them from a trail in
  // memory leaves the registers to the cells.
  Vec trail[kDepth + kMostSteps];
  Vec* newest = trail + kDepth - 1;
  Vec cells[kDepth];
  Vec diagonal[kDepth];
#pragma GCC unroll 8
  for (int k = 0; k < kDepth; ++k) {
    newest[-k] = front.row_symbols[k];
    cells[k] = front.cells[k];
    diagonal[k] = front.diagonal[k];
  }

#pragma GCC unroll 2
  for (std::int64_t step = begin; step < end; ++step) {
    const std::int64_t row = Tests == 0 ? step : std::min(step, rows);
    const Vec entering = shifter.shift_down(cells[kDepth - 1], column[row]);
    ++newest;
    *newest = shifter.shift_down(newest[-kDepth], row_symbols[row - 1]);
#pragma GCC unroll 8
    for (int k = kDepth - 1; k >= 0; --k) {
      const Vec left = k == 0 ? entering : cells[k - 1];
      const Vec best = hn::Min(hn::Min(diagonal[k], cells[k]), left);
      const Vec symbols = hn::Load(kDoubles, strip.symbols + k * kLanes);
      Vec cell = hn::Add(cell_costs<Rule>(cost, newest[-k], symbols), best);
      if constexpr (Tests > 0) {
        auto moves = hn::Ge(now, hn::Load(kDoubles, thresholds + k * kLanes));
        if constexpr (Tests == 2) {
          const Vec threshold = hn::Load(kDoubles, strip.negated_last_steps + k * kLanes);
          moves = hn::And(moves, hn::Ge(hn::Neg(now), threshold));
        }
        cell = hn::IfThenElse(moves, cell, cells[k]);
      }
      cells[k] = cell;
      diagonal[k] = left;
    }
    now = hn::Add(now, direction);
    if (Tests > 0 && step - lag < first_row) continue;
    if constexpr (FullWidth) {
      column[step - lag] = hn::GetLane(cells[kDepth - 1]);
    } else {
      HWY_ALIGN double slots[kWidth];
      store_cells(cells, slots);
      column[step - lag] = slots[out_slot];
    }
  }

#pragma GCC unroll 8
  for (int k = 0; k < kDepth; ++k) {
    front.row_symbols[k] = newest[-k];
    front.cells[k] = cells[k];
    front.diagonal[k] = diagonal[k];
  }
}

template <CellCost::Rule Rule, bool FullWidth>
HWY_NOINLINE std::int64_t cross_strip(const Sweep& sweep, Column& column,
                                      std::span<const double> columns, double* bottom) {
  const Strip strip(sweep, column, columns);
  double* const cells = column.cells.data();
  Wavefront front;
  for (int k = 0; k < kDepth; ++k) {
    front.row_symbols[k] = broadcast(sweep.rows[0]);
    front.cells[k] = front.diagonal[k] = broadcast(sweep.free_start ? 0 : kInfinity);
  }
  front.diagonal[0] =
      LaneShifter::with_top_lane(front.diagonal[0], broadcast(cells[strip.first_row - 1]));

  const bool limited = sweep.limit < kInfinity;
  std::int64_t step = strip.first_row;
  while (step < strip.end) {
    // Dead cells can only be skipped below the last live one that comes in from the left.
    const bool may_die = limited && step > column.last;
    if (may_die && all_above(front, sweep.limit)) break;
    std::int64_t stop = std::min(strip.end, step + (may_die ? kStepsUnderLimit : kMostSteps));
    if (limited && !may_die) stop = std::min(stop, column.last + 1);
    if (step < strip.all_started) stop = std::min(stop, strip.all_started);
    if (step < strip.first_finished) stop = std::min(stop, strip.first_finished);
    const int tests = (step < strip.all_started ? 1 : 0) + (step < strip.first_finished ? 0 : 1);
    if (tests == 0) {
      run_steps<Rule, 0, FullWidth>(sweep, strip, step, stop, front, cells);
    } else if (tests == 1) {
      // The last strip of a call is too small a share of the time to be worth more code.
      run_steps<Rule, FullWidth ? 1 : 2, FullWidth>(sweep, strip, step, stop, front, cells);
    } else {
      run_steps<Rule, 2, FullWidth>(sweep, strip, step, stop, front, cells);
    }
    tick((stop - step) * strip.width);
    step = stop;
  }

  if (bottom != nullptr) {
    HWY_ALIGN double slots[kWidth];
    store_cells(front.cells, slots);
    for (int c = 0; c < strip.width; ++c) {
      const bool in_band = sweep.band.contains(column.index + 1 + c - std::ssize(sweep.rows));
      bottom[c] = in_band ? slots[slot_of(c)] : kInfinity;
    }
  }
  column.index += strip.width;
  const std::int64_t first_row = std::max(strip.first_row, column.index - sweep.band.high);
  column.keep_live_rows(sweep.free_start ? 0 : first_row, step - strip.width, sweep.limit);
  return (step - strip.first_row) * strip.width;
}

template <CellCost::Rule Rule>
struct Advance {
  static std::int64_t run(const Sweep& sweep, Column& column, std::span<const double> columns,
                          double* bottom) {
    std::int64_t done = 0;
    std::int64_t cells = 0;
    while (done < std::ssize(columns)) {
      const std::int64_t left = std::ssize(columns) - done;
      if (column.dead() || column.index + 1 - sweep.band.high > std::ssize(sweep.rows)) {
        if (bottom != nullptr) std::fill_n(bottom + done, left, kInfinity);
        column.keep_live_rows(column.last + 1, column.last, sweep.limit);
        column.index += left;
        break;
      }
      double* const strip_bottom = bottom == nullptr ? nullptr : bottom + done;
      if (left >= kWidth) {
        cells +=
            cross_strip<Rule, true>(sweep, column, columns.subspan(done, kWidth), strip_bottom);
      } else {
        cells += cross_strip<Rule, false>(sweep, column, columns.subspan(done), strip_bottom);
      }
      done += kWidth;
    }
    return cells;
  }
};

}  // namespace

std::int64_t advance_column(const Sweep& sweep, Column& column, std::span<const double> columns,
                            double* bottom) {
  if (sweep.cost.has_channels()) {
    return with_summed_gap(sweep.cost, [&]<typename Gap>(Gap gap) HWY_ATTR {
      return cross_wave(WarpStep<Gap>{gap}, {.sweep = sweep, .columns = columns}, column, bottom);
    });
  }
  return run_for_rule<Advance>(sweep.cost.rule, sweep, column, columns, bottom);
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(advance_column);

std::int64_t advance(const Sweep& sweep, Column& column, std::span<const double> columns,
                     double* bottom) {
  assert(!sweep.rows.empty() && column.cells.size() == sweep.rows.size() + 1);
  assert(!sweep.free_start || sweep.band.is_open());
  return HWY_DYNAMIC_DISPATCH(advance_column)(sweep, column, columns, bottom);
}

}  // namespace timewarp
#endif
