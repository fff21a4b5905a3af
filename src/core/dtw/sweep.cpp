// The table is crossed in strips of columns that stay in registers. Column c of a strip runs c rows
// behind column 0, so all its cells of one step are independent. Each lane holds kDepth consecutive
// columns, one a vector, so a step shifts lanes once however many vectors there are.
#include "core/dtw/sweep.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dtw/sweep.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/dtw/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {
namespace {

// Enough vectors to hide the latency of a step, and few enough to fit the registers.
constexpr int kDepth = kLanes == 8 ? 6 : 4;
constexpr int kWidth = kDepth * kLanes;

// Steps between checks for a dead strip, and between polls when there is no limit.
constexpr std::int64_t kStepsUnderLimit = 16;
constexpr std::int64_t kStepsWithoutLimit = 4096;

// Where column c of a strip lies in an array that is loaded as kDepth vectors.
constexpr int slot_of(int c) { return c % kDepth * kLanes + (kLanes - 1 - c / kDepth); }

// The cells being computed, and what they need from the two steps before.
struct Wavefront {
  Vec row_symbols[kDepth];
  Vec cells[kDepth];
  Vec diagonal[kDepth];
};

// One strip. Step t computes row t - c of column c.
struct Strip {
  HWY_ALIGN double symbols[kWidth];
  // A column computes during these steps, and outside them keeps its value: the top boundary
  // before, and its last cell after. The next column can take no harm from that last cell, which
  // is its diagonal neighbour anyway.
  HWY_ALIGN double first_step[kWidth];
  HWY_ALIGN double last_step[kWidth];
  int width;
  std::int64_t first_row;
  std::int64_t interior_begin;  // from this step to before interior_end, every column computes
  std::int64_t interior_end;
  std::int64_t end;

  HWY_INLINE Strip(const Sweep& sweep, const Column& column, std::span<const double> columns)
      : width(static_cast<int>(columns.size())),
        first_row(std::max({std::int64_t{1}, column.first, column.index + 1 - sweep.band.high})) {
    const std::int64_t rows = std::ssize(sweep.rows);
    const std::int64_t band_top = column.index + 1 - sweep.band.high;
    const std::int64_t band_bottom = column.index + 1 - sweep.band.low;
    for (int c = 0; c < kWidth; ++c) symbols[slot_of(c)] = columns[std::min(c, width - 1)];
    HWY_ALIGN double offsets[kWidth];
    for (int c = 0; c < kWidth; ++c) offsets[slot_of(c)] = c;
    for (int at = 0; at < kWidth; at += kLanes) {
      const Vec c = hn::Load(kDoubles, offsets + at);
      const Vec top = hn::Max(as_lanes(first_row), hn::Add(as_lanes(band_top), c));
      const Vec bottom = hn::Min(as_lanes(rows), hn::Add(as_lanes(band_bottom), c));
      hn::Store(hn::Add(top, c), kDoubles, first_step + at);
      hn::Store(hn::Add(bottom, c), kDoubles, last_step + at);
    }
    const int lag = width - 1;
    interior_begin = std::max(first_row, band_top + lag) + lag;
    interior_end = std::min(rows, band_bottom) + 1;
    end = std::min(rows, band_bottom + lag) + lag + 1;
  }

  static HWY_INLINE Vec as_lanes(std::int64_t value) {
    return broadcast(static_cast<double>(value));
  }
};

HWY_INLINE bool all_above(const Wavefront& front, double limit) {
  Vec lowest = hn::Min(front.cells[0], front.diagonal[0]);
  for (int k = 1; k < kDepth; ++k) {
    lowest = hn::Min(lowest, hn::Min(front.cells[k], front.diagonal[k]));
  }
  return hn::AllTrue(kDoubles, hn::Gt(lowest, broadcast(limit)));
}

HWY_INLINE void store_cells(const Wavefront& front, double* slots) {
  for (int k = 0; k < kDepth; ++k) hn::Store(front.cells[k], kDoubles, slots + k * kLanes);
}

// Runs steps `begin` to `end` - 1. Edge steps check which columns and rows are in the table.
template <CellCost::Rule Rule, bool Edge, bool FullWidth>
HWY_INLINE void run_steps(const Sweep& sweep, const Strip& strip, std::int64_t begin,
                          std::int64_t end, Wavefront& front, double* HWY_RESTRICT cells) {
  const CellCost cost = sweep.cost;
  const double* HWY_RESTRICT row_symbols = sweep.rows.data();
  const std::int64_t rows = std::ssize(sweep.rows);
  const std::int64_t first_row = strip.first_row;
  const int lag = strip.width - 1;
  const int out_slot = slot_of(lag);
  const LaneShifter shifter;
  Vec symbols[kDepth];
  for (int k = 0; k < kDepth; ++k) symbols[k] = hn::Load(kDoubles, strip.symbols + k * kLanes);

#pragma GCC unroll 2
  for (std::int64_t step = begin; step < end; ++step) {
    const std::int64_t row = Edge ? std::min(step, rows) : step;
    const Vec now = Strip::as_lanes(step);
    const Vec entering_cell = shifter.shift_down(front.cells[kDepth - 1], cells[row]);
    const Vec entering_symbol =
        shifter.shift_down(front.row_symbols[kDepth - 1], row_symbols[row - 1]);
#pragma GCC unroll 8
    for (int k = kDepth - 1; k >= 0; --k) {
      const Vec left = k == 0 ? entering_cell : front.cells[k - 1];
      front.row_symbols[k] = k == 0 ? entering_symbol : front.row_symbols[k - 1];
      const Vec best = hn::Min(hn::Min(front.diagonal[k], front.cells[k]), left);
      Vec cell = hn::Add(cell_costs<Rule>(cost, front.row_symbols[k], symbols[k]), best);
      if constexpr (Edge) {
        const auto started = hn::Ge(now, hn::Load(kDoubles, strip.first_step + k * kLanes));
        const auto unfinished = hn::Le(now, hn::Load(kDoubles, strip.last_step + k * kLanes));
        cell = hn::IfThenElse(hn::And(started, unfinished), cell, front.cells[k]);
      }
      front.cells[k] = cell;
      front.diagonal[k] = left;
    }
    if (Edge && step - lag < first_row) continue;
    if constexpr (FullWidth) {
      cells[step - lag] = hn::GetLane(front.cells[kDepth - 1]);
    } else {
      HWY_ALIGN double slots[kWidth];
      store_cells(front, slots);
      cells[step - lag] = slots[out_slot];
    }
  }
}

// Leaves rows `first` to `last` of the column, less the dead cells at either end.
void keep_live_rows(Column& column, std::int64_t first, std::int64_t last, double limit) {
  double* const cells = column.cells.data();
  for (; first <= last && cells[first] > limit; ++first) cells[first] = kInfinity;
  for (; first <= last && cells[last] > limit; --last) cells[last] = kInfinity;
  for (std::int64_t row = column.first; row < first && row <= column.last; ++row) {
    cells[row] = kInfinity;
  }
  for (std::int64_t row = std::max(last + 1, first); row <= column.last; ++row) {
    cells[row] = kInfinity;
  }
  column.first = first;
  column.last = last;
}

template <CellCost::Rule Rule, bool FullWidth>
HWY_NOINLINE void cross_strip(const Sweep& sweep, Column& column, std::span<const double> columns,
                              double* bottom) {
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
    std::int64_t stop =
        std::min(strip.end, step + (may_die ? kStepsUnderLimit : kStepsWithoutLimit));
    if (limited && !may_die) stop = std::min(stop, column.last + 1);
    if (step >= strip.interior_begin && step < strip.interior_end) {
      stop = std::min(stop, strip.interior_end);
      run_steps<Rule, false, FullWidth>(sweep, strip, step, stop, front, cells);
    } else {
      if (step < strip.interior_begin) stop = std::min(stop, strip.interior_begin);
      run_steps<Rule, true, FullWidth>(sweep, strip, step, stop, front, cells);
    }
    tick((stop - step) * strip.width);
    step = stop;
  }

  if (bottom != nullptr) {
    HWY_ALIGN double slots[kWidth];
    store_cells(front, slots);
    for (int c = 0; c < strip.width; ++c) {
      const bool in_band = sweep.band.contains(column.index + 1 + c - std::ssize(sweep.rows));
      bottom[c] = in_band ? slots[slot_of(c)] : kInfinity;
    }
  }
  column.index += strip.width;
  const std::int64_t first_row = std::max(strip.first_row, column.index - sweep.band.high);
  keep_live_rows(column, sweep.free_start ? 0 : first_row, step - strip.width, sweep.limit);
}

template <CellCost::Rule Rule>
struct Advance {
  static void run(const Sweep& sweep, Column& column, std::span<const double> columns,
                  double* bottom) {
    std::int64_t done = 0;
    while (done < std::ssize(columns)) {
      const std::int64_t left = std::ssize(columns) - done;
      if (column.dead() || column.index + 1 - sweep.band.high > std::ssize(sweep.rows)) {
        if (bottom != nullptr) std::fill_n(bottom + done, left, kInfinity);
        keep_live_rows(column, column.last + 1, column.last, sweep.limit);
        column.index += left;
        return;
      }
      double* const strip_bottom = bottom == nullptr ? nullptr : bottom + done;
      if (left >= kWidth) {
        cross_strip<Rule, true>(sweep, column, columns.subspan(done, kWidth), strip_bottom);
      } else {
        cross_strip<Rule, false>(sweep, column, columns.subspan(done), strip_bottom);
      }
      done += kWidth;
    }
  }
};

}  // namespace

void advance_column(const Sweep& sweep, Column& column, std::span<const double> columns,
                    double* bottom) {
  run_for_rule<Advance>(sweep.cost.rule, sweep, column, columns, bottom);
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(advance_column);

void advance(const Sweep& sweep, Column& column, std::span<const double> columns, double* bottom) {
  HWY_DYNAMIC_DISPATCH(advance_column)(sweep, column, columns, bottom);
}

}  // namespace timewarp
#endif
