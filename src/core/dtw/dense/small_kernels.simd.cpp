#include "core/dtw/dense/small_kernels.hpp"

#include <algorithm>
#include <array>
#include <cassert>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dtw/dense/small_kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <utility>

#include "core/costs/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {
namespace {

constexpr hn::CappedTag<std::uint16_t, kMostWholeLanes> kWords;
constexpr std::int64_t kWordLanes = hn::MaxLanes(kWords);
using Words = hn::Vec<decltype(kWords)>;

class WholeRows {
 public:
  // Column c is in lane c / depth of vector c % depth. Those past the strip's end cost the most.
  HWY_INLINE explicit WholeRows(const WholeStrip& strip)
      : strip_(strip),
        depth_((std::ssize(strip.columns) + kWordLanes - 1) / kWordLanes),
        cells_(reinterpret_cast<std::uint16_t*>(
            (reinterpret_cast<std::uintptr_t>(strip.space) + 63) / 64 * 64)),
        symbols_(cells_ + depth_ * kWordLanes),
        profiles_(symbols_ + depth_ * kWordLanes) {
    std::fill_n(cells_, depth_ * kWordLanes, kDeadWhole);
    std::fill_n(symbols_, depth_ * kWordLanes, static_cast<std::uint16_t>(strip.symbols));
    for (std::int64_t c = 0, lane = 0; c < std::ssize(strip.columns); ++lane) {
      for (std::int64_t k = 0; k < depth_ && c < std::ssize(strip.columns); ++k)
        symbols_[k * kWordLanes + lane] = static_cast<std::uint16_t>(strip.columns[c++]);
    }
    entering_.fill(kDeadWhole);
  }

  // Takes a row, given its cell in the column before the strip. Gives its last cell.
  HWY_INLINE std::uint16_t cross(int symbol, std::uint16_t left) {
    const std::uint16_t* const costs = profile_of(symbol);
    const std::uint16_t* const above_costs = last_costs_ != nullptr ? last_costs_ : costs;
    std::uint16_t* const cells = cells_;
    Words diagonal = hn::LoadU(kWords, entering_.data());
    // No path runs along the row above the first.
    Words entered = last_costs_ != nullptr ? diagonal : hn::Set(kWords, kDeadWhole);
    Words cell = hn::Set(kWords, kDeadWhole);
    const std::int64_t size = depth_ * kWordLanes;
#pragma GCC unroll 2
    for (std::int64_t at = 0; at < size; at += kWordLanes) {
      entered = hn::SaturatedAdd(entered, hn::Load(kWords, above_costs + at));
      const Words above = hn::Min(hn::Load(kWords, cells + at), entered);
      cell =
          hn::SaturatedAdd(hn::Min(hn::Min(above, diagonal), cell), hn::Load(kWords, costs + at));
      hn::Store(cell, kWords, cells + at);
      diagonal = above;
    }
    std::uint32_t carried = left;
    for (std::int64_t lane = 0; lane < kWordLanes; ++lane) {
      entering_[lane] = carried;
      carried =
          std::min<std::uint32_t>(cells[size - kWordLanes + lane], carried + costs[size + lane]);
    }
    last_costs_ = costs;
    const std::int64_t last = std::ssize(strip_.columns) - 1;
    const std::int64_t lane = last_lane_;
    return std::min<std::uint32_t>(cells[(last - lane * depth_) * kWordLanes + lane],
                                   entering_[lane] + to_last_[symbol]);
  }

  // The corner above the first row.
  void set_corner(std::uint16_t corner) { entering_[0] = corner; }

  [[nodiscard]] HWY_INLINE bool any_within(std::uint16_t limit) const {
    Words least = hn::LoadU(kWords, entering_.data());
    for (std::int64_t k = 0; k < depth_; ++k)
      least = hn::Min(least, hn::Load(kWords, cells_ + k * kWordLanes));
    return !hn::AllFalse(kWords, hn::Eq(hn::Min(least, hn::Set(kWords, limit)), least));
  }

 private:
  // The symbol's cost in each column, and then the total of each lane.
  HWY_INLINE const std::uint16_t* profile_of(int symbol) {
    const std::int64_t size = depth_ * kWordLanes;
    std::uint16_t* const profile = profiles_ + symbol * (size + kWordLanes);
    if (is_laid_out_[symbol]) [[likely]]
      return profile;
    std::array<std::uint16_t, kMostWholeSymbols + 1> row{};
    for (int other = 0; other < strip_.symbols; ++other)
      row[other] = static_cast<std::uint16_t>(
          std::min<double>(strip_.sweep.cost(symbol, other), kDeadWhole));
    row[strip_.symbols] = kDeadWhole;
    for (std::int64_t at = 0; at < size; ++at) profile[at] = row[symbols_[at]];
    const std::int64_t last = std::ssize(strip_.columns) - 1;
    Words total = hn::Zero(kWords);
    for (std::int64_t k = 0; k < depth_; ++k) {
      total = hn::SaturatedAdd(total, hn::Load(kWords, profile + k * kWordLanes));
      hn::Store(total, kWords, profile + size);
      if (k == last % depth_) to_last_[symbol] = profile[size + last / depth_];
    }
    is_laid_out_[symbol] = true;
    return profile;
  }

  const WholeStrip& strip_;
  std::int64_t depth_;
  std::int64_t last_lane_ = (std::ssize(strip_.columns) - 1) / depth_;
  std::uint16_t* cells_;  // of the last row, but for what entered each lane
  std::uint16_t* symbols_;
  std::uint16_t* profiles_;
  const std::uint16_t* last_costs_ = nullptr;
  std::array<std::uint16_t, kWordLanes> entering_{};  // the cell before each lane, in the last row
  std::array<bool, kMostWholeSymbols> is_laid_out_{};
  std::array<std::uint16_t, kMostWholeSymbols>
      to_last_{};  // from the start of the last column's lane
};

template <CellCost::Rule Rule>
struct ShortTable {
  static constexpr int kRows = 3;  // a step

  static HWY_NOINLINE double run(const Sweep& sweep, std::span<const double> columns) {
    const CellCost cost = sweep.cost;
    const std::int64_t rows = std::ssize(sweep.rows);
    const auto count = static_cast<std::uint32_t>(columns.size());
    const std::uint32_t depth = (count + kLanes - 1) / kLanes;
    // The top lane has the first columns.
    HWY_ALIGN double symbols[kMostShortColumns + kLanes];
    HWY_ALIGN double cells[kRows][kMostShortColumns + kLanes];
    const Vec infinite = broadcast(kInfinity);
    for (std::uint32_t k = 0; k < depth; ++k) {
      hn::Store(infinite, kDoubles, &cells[kRows - 1][std::size_t{k} * kLanes]);
      for (std::uint32_t lane = 0; lane < kLanes; ++lane)
        symbols[k * kLanes + kLanes - 1 - lane] = columns[std::min(lane * depth + k, count - 1)];
    }
    const LaneShifter shifter;
    Vec row_symbols[kRows];
    Vec ends[kRows];
    std::fill_n(row_symbols, kRows, broadcast(sweep.rows[0]));
    std::fill_n(ends, kRows, infinite);
    Vec corner = LaneShifter::with_top_lane(infinite, broadcast(0));
    const std::int64_t last_lane = (count - 1) / depth;
    for (std::int64_t step = 0; step <= (rows - 1) / kRows + last_lane; ++step) {
      Vec diagonal = corner;
      for (int r = 0; r < kRows; ++r) {
        row_symbols[r] =
            shifter.shift_down(row_symbols[r], sweep.rows[std::min(step * kRows + r, rows - 1)]);
        ends[r] = shifter.shift_down(ends[r], kInfinity);
      }
      corner = ends[kRows - 1];
      for (std::size_t at = 0; at < std::size_t{depth} * kLanes; at += kLanes) {
        const Vec symbol = hn::Load(kDoubles, symbols + at);
        Vec above = hn::Load(kDoubles, &cells[kRows - 1][at]);
        Vec corner_here = std::exchange(diagonal, above);
#pragma GCC unroll 4
        for (int r = 0; r < kRows; ++r) {
          const Vec left = ends[r];
          above = hn::Add(cell_costs<Rule>(cost, row_symbols[r], symbol),
                          r == 0 ? hn::Min(hn::Min(corner_here, above), left)
                                 : hn::Min(hn::Min(corner_here, left), above));
          hn::Store(ends[r] = above, kDoubles, &cells[r][at]);
          corner_here = left;
        }
      }
      if (sweep.limit == kInfinity || step % 4 != 3) continue;
      // Every path is now in a lane's last row, or about to enter a lane.
      Vec least = hn::Min(hn::Min(ends[0], ends[1]), corner);
      for (std::size_t k = 0; k < depth; ++k)
        least = hn::Min(least, hn::Load(kDoubles, &cells[kRows - 1][k * kLanes]));
      if (step < (rows - 1) / kRows + last_lane &&
          hn::AllTrue(kDoubles, hn::Gt(least, broadcast(sweep.limit)))) {
        return kInfinity;
      }
    }
    return cells[(rows - 1) % kRows]
                [(count - 1 - last_lane * depth) * kLanes + kLanes - 1 - last_lane];
  }
};

}  // namespace

void cross_whole_rows(const WholeStrip& strip, Column& column) {
  constexpr int kRowsBetweenChecks = 16;
  const auto limit = static_cast<std::uint16_t>(strip.sweep.limit);
  const auto cell_at = [&](std::int64_t row) {
    return static_cast<std::uint16_t>(std::min<double>(column.cells[row], kDeadWhole));
  };
  const std::int64_t first = std::max<std::int64_t>(column.first, 1);
  WholeRows rows(strip);
  rows.set_corner(cell_at(first - 1));
  std::int64_t row = first;
  for (; row <= std::ssize(strip.sweep.rows); ++row) {
    if (row > column.last + 1 && row % kRowsBetweenChecks == 0 && !rows.any_within(limit)) break;
    const std::uint16_t last =
        rows.cross(static_cast<int>(strip.sweep.rows[row - 1]), cell_at(row));
    column.cells[row] = last == kDeadWhole ? kInfinity : last;
    tick(std::ssize(strip.columns));
  }
  column.index += std::ssize(strip.columns);
  column.keep_live_rows(first, row - 1, strip.sweep.limit);
}

void fill_diagonals(const KeptTable& given) {
  const KeptTable table = given;
  double* const cells = table.cells;
  std::fill_n(cells, 3 * table.stride(), kInfinity);
  cells[table.origin(0)] = 0;
  std::int64_t earlier = table.origin(0);
  std::int64_t previous = table.origin(1);
  for (std::int64_t sum = 2; sum <= table.rows + table.columns; ++sum) {
    const std::int64_t first = table.first_row(sum);
    const std::int64_t last = table.last_row(sum);
    const std::int64_t own = table.origin(sum);
    cells[own + first - 1] = kInfinity;
    for (std::int64_t row = first; row <= last; row += kLanes) {
      const double* x = table.row_planes + row - 1;
      const double* y = table.column_planes + table.columns - (sum - row);
      Vec cost =
          cell_costs<CellCost::Rule::squared>({}, hn::LoadU(kDoubles, x), hn::LoadU(kDoubles, y));
      for (int channel = 1; channel < table.channels; ++channel) {
        x += table.rows;
        y += table.columns;
        cost = hn::Add(cost, cell_costs<CellCost::Rule::squared>({}, hn::LoadU(kDoubles, x),
                                                                 hn::LoadU(kDoubles, y)));
      }
      const Vec best = hn::Min(hn::Min(hn::LoadU(kDoubles, cells + earlier + row - 1),
                                       hn::LoadU(kDoubles, cells + previous + row - 1)),
                               hn::LoadU(kDoubles, cells + previous + row));
      hn::StoreU(hn::Add(cost, best), kDoubles, cells + own + row);
    }
    cells[own + last + 1] = kInfinity;
    earlier = std::exchange(previous, own);
    tick((last - first + 1) * table.channels);
  }
}

double cross_short_table(const Sweep& sweep, std::span<const double> columns) {
  return run_for_rule<ShortTable>(sweep.cost.rule, sweep, columns);
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(cross_whole_rows);
HWY_EXPORT(cross_short_table);
HWY_EXPORT(fill_diagonals);

void fill_kept_table(const KeptTable& table) { HWY_DYNAMIC_DISPATCH(fill_diagonals)(table); }

void cross_whole_strip(const WholeStrip& strip, Column& column) {
  HWY_DYNAMIC_DISPATCH(cross_whole_rows)(strip, column);
}

double short_table_sum(const Sweep& sweep, std::span<const double> columns) {
  assert(std::ssize(columns) <= kMostShortColumns && !sweep.free_start);

  tick(std::ssize(sweep.rows) * std::ssize(columns));
  return HWY_DYNAMIC_DISPATCH(cross_short_table)(sweep, columns);
}

}  // namespace timewarp
#endif
