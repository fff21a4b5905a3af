// bound_lanes(): a series in each 16-bit lane, and sums that saturate. Highway includes this once
// for each target.
#if defined(TIMEWARP_INDEX_LANE_TABLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_INDEX_LANE_TABLE_INL
#undef TIMEWARP_INDEX_LANE_TABLE_INL
#else
#define TIMEWARP_INDEX_LANE_TABLE_INL
#endif

#include <hwy/highway.h>

#include <bit>

#include "core/index/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::CappedTag<std::uint16_t, kMostRowLanes> kUnits;
inline constexpr std::int64_t kRowLanes = hn::MaxLanes(kUnits);
using Units = hn::Vec<decltype(kUnits)>;

// An array of vectors.
struct UnitArray {
  HWY_INLINE Units operator[](std::int64_t at) const {
    return hn::Load(kUnits, start + at * kRowLanes);
  }
  HWY_INLINE void set(std::int64_t at, Units value) const {
    hn::Store(value, kUnits, start + at * kRowLanes);
  }

  std::uint16_t* start;
};

template <bool Squared>
class LaneTable {
 public:
  HWY_INLINE explicit LaneTable(const LaneJob& job)
      : job_(job),
        slack_(hn::LoadU(kUnits, job.slacks)),
        widest_gap_(hn::Set(kUnits, job.widest_gap)),
        gap_factor_(hn::Set(kUnits, job.gap_factor)),
        limit_(hn::Set(kUnits, job.limit)) {
    auto next = (reinterpret_cast<std::uintptr_t>(job.scratch) + 63) / 64 * 64;
    const auto take = [&](std::int64_t count) {
      const UnitArray array{reinterpret_cast<std::uint16_t*>(next)};
      next += count * kRowLanes * sizeof(std::uint16_t);
      return array;
    };
    centres_ = take(job.channels * job.padded_columns());
    for (UnitArray* array : {&column_tails_, &low_from_, &high_from_, &low_to_, &high_to_})
      *array = take(job.columns);
    row_tails_ = take(job.rows);
    cells_ = take(job.rows + 1);
    column_ = take(2 * std::int64_t{job.channels});
  }

  HWY_INLINE Units run() {
    unpack();
    if (job_.stage == LaneStage::blocks) return cross_blocks();
    const Units by_envelopes = find_tails();
    if (job_.stage == LaneStage::envelopes || !any_within(by_envelopes)) return by_envelopes;
    return hn::Max(by_envelopes, job_.channels == 1 ? cross<true>() : cross<false>());
  }

 private:
  static HWY_INLINE Units saturated() { return hn::Set(kUnits, kSaturated); }
  static HWY_INLINE Units plus(Units x, Units y) { return hn::SaturatedAdd(x, y); }

  [[nodiscard]] HWY_INLINE Units unused() const {
    return hn::IfThenZeroElse(hn::FirstN(kUnits, job_.lanes_used), saturated());
  }

  [[nodiscard]] HWY_INLINE bool any_within(Units sums) const {
    return !hn::AllFalse(kUnits, hn::Eq(hn::SaturatedSub(sums, limit_), hn::Zero(kUnits)));
  }

  // Of the gap between two intervals.
  [[nodiscard]] HWY_INLINE Units cost(Units low, Units high, Units from, Units to) const {
    const Units gap = hn::Or(hn::SaturatedSub(low, to), hn::SaturatedSub(from, high));
    const Units scaled = hn::Mul(hn::Min(gap, widest_gap_), gap_factor_);
    if constexpr (Squared) return hn::MulHigh(scaled, scaled);
    return scaled;
  }

  [[nodiscard]] HWY_INLINE Units query_at(int channel, std::int64_t row) const {
    return hn::Set(kUnits, job_.query[channel * job_.rows + row]);
  }

  HWY_INLINE void unpack() {
    constexpr hn::CappedTag<float, kRowLanes> kFloats;
    constexpr hn::RebindToSigned<decltype(kFloats)> kInts;
    constexpr hn::Rebind<std::uint16_t, decltype(kFloats)> kHalf;
    const std::int64_t count = job_.padded_columns();
    const auto* const words = reinterpret_cast<const std::int32_t*>(job_.words);
    for (int channel = 0; channel < job_.channels; ++channel) {
      for (std::int64_t lane = 0; lane < kRowLanes; lane += hn::MaxLanes(kFloats)) {
        const auto offset = hn::LoadU(kFloats, job_.offsets + channel * kRowLanes + lane);
        const auto slope = hn::LoadU(kFloats, job_.slopes + lane);
        for (std::int64_t at = channel * count; at < (channel + 1) * count; at += 4) {
          auto word = hn::LoadU(kInts, words + at / 4 * kRowLanes + lane);
          for (int byte = 0; byte < 4; ++byte, word = hn::ShiftRight<8>(word)) {
            const auto level = hn::ConvertTo(kFloats, hn::And(word, hn::Set(kInts, 0xFF)));
            // Adding 2^23 leaves the nearest whole number in the low bits.
            const auto shift = hn::Set(kFloats, 0x1p23F);
            const auto shifted = hn::Max(hn::Add(hn::MulAdd(level, slope, offset), shift), shift);
            const auto centre = hn::Sub(hn::BitCast(kInts, shifted), hn::BitCast(kInts, shift));
            const int place = std::endian::native == std::endian::little ? byte : 3 - byte;
            hn::StoreU(hn::DemoteTo(kHalf, centre), kHalf,
                       centres_.start + (at + place) * kRowLanes + lane);
          }
        }
      }
    }
  }

  // Adds each column's gap to the query's envelope, and leaves the column moved into it.
  HWY_INLINE void add_column_gaps(int channel) {
    const LaneTable self = *this;  // which stores cannot change
    const std::int64_t columns = job_.columns;
    const std::uint16_t* const lower = job_.lower + channel * columns;
    const std::uint16_t* const upper = job_.upper + channel * columns;
    const std::int64_t plane = channel * job_.padded_columns();
    for (std::int64_t column = 0; column < columns; ++column) {
      const Units low = hn::SaturatedSub(self.centres_[plane + column], self.slack_);
      const Units high = plus(self.centres_[plane + column], self.slack_);
      Units from = hn::Set(kUnits, lower[column]);
      Units to = hn::Set(kUnits, upper[column]);
      self.low_from_.set(column, hn::Min(hn::Max(low, from), to));
      self.high_from_.set(column, hn::Min(hn::Max(high, from), to));
      // A corner's cell is known, and is charged in full to its column.
      if (column == 0 || column == columns - 1) [[unlikely]]
        from = to = query_at(channel, column == 0 ? 0 : job_.rows - 1);
      self.column_tails_.set(column,
                             plus(self.column_tails_[column], self.cost(low, high, from, to)));
    }
  }

  // Adds each inner row's gap to the moved columns within its band. Their extremes come from those
  // to the start and from the end of blocks as wide as the band (van Herk, 1992).
  HWY_INLINE void add_row_gaps(int channel) {
    const LaneTable self = *this;
    const std::int64_t columns = job_.columns;
    const Band band = job_.band;
    for (std::int64_t start = 0; start < columns; start += band.width()) {
      const std::int64_t end = std::min(start + band.width(), columns);
      Units low = saturated();
      Units high = hn::Zero(kUnits);
      for (std::int64_t column = start; column < end; ++column) {
        self.low_to_.set(column, low = hn::Min(low, self.low_from_[column]));
        self.high_to_.set(column, high = hn::Max(high, self.high_from_[column]));
      }
      low = saturated();
      high = hn::Zero(kUnits);
      for (std::int64_t column = end - 1; column >= start; --column) {
        self.low_from_.set(column, low = hn::Min(low, self.low_from_[column]));
        self.high_from_.set(column, high = hn::Max(high, self.high_from_[column]));
      }
    }
    std::int64_t block = 0;  // where the block of `last` starts
    for (std::int64_t row = 1; row < job_.rows - 1; ++row) {
      const std::int64_t first = std::max<std::int64_t>(row + band.low, 0);
      const std::int64_t last = std::min(row + band.high, columns - 1);
      if (last >= block + band.width()) block += band.width();
      Units low = first == block ? self.low_to_[last] : self.low_from_[first];
      Units high = first == block ? self.high_to_[last] : self.high_from_[first];
      if (first < block) {
        low = hn::Min(low, self.low_to_[last]);
        high = hn::Max(high, self.high_to_[last]);
      }
      const Units x = query_at(channel, row);
      self.row_tails_.set(row, plus(self.row_tails_[row], self.cost(low, high, x, x)));
    }
  }

  // Turns each entry into the sum of those after it, and gives the sum of all.
  static HWY_INLINE Units sum_tails(UnitArray array, std::int64_t count, Units sum) {
    for (std::int64_t at = count - 1; at >= 0; --at) {
      const Units own = array[at];
      array.set(at, sum);
      sum = plus(sum, own);
    }
    return sum;
  }

  // What any path pays in the columns after each column, and in the rows after each row. Gives
  // what it pays in all.
  HWY_INLINE Units find_tails() {
    for (std::int64_t at = 0; at < job_.columns; ++at) column_tails_.set(at, hn::Zero(kUnits));
    for (std::int64_t at = 0; at < job_.rows; ++at) row_tails_.set(at, hn::Zero(kUnits));
    for (int channel = 0; channel < job_.channels; ++channel) {
      add_column_gaps(channel);
      add_row_gaps(channel);
      tick(job_.rows + job_.columns);
    }

    return plus(sum_tails(column_tails_, job_.columns, unused()),
                sum_tails(row_tails_, job_.rows, hn::Zero(kUnits)));
  }

  // A table with a cell for each block, at the gap between the two extents. A path pays for at
  // least a block's length of cells for each step of some path through that table (Sakurai,
  // Yoshikawa and Faloutsos, "FTW", 2005).
  HWY_INLINE Units cross_blocks() {
    const LaneTable self = *this;
    const LaneJob job = job_;
    const std::int64_t rows = job.rows / job.block;
    const std::int64_t columns = job.columns / job.block;
    const std::int64_t lowest_diagonal = job.band.low / job.block - 2;
    const std::int64_t highest_diagonal = job.band.high / job.block + 2;
    const auto scaled = [&](Units sums) HWY_ATTR {
      const auto block = static_cast<std::uint16_t>(job.block);
      return hn::Mul(hn::Min(sums, hn::Set(kUnits, kSaturated / block)), hn::Set(kUnits, block));
    };
    const UnitArray costs = row_tails_;
    for (std::int64_t row = 0; row < rows; ++row) self.cells_.set(row, saturated());
    for (std::int64_t column = 0; column < columns; ++column) {
      const std::int64_t first = std::max<std::int64_t>(column - highest_diagonal, 0);
      const std::int64_t last = std::min(column - lowest_diagonal, rows - 1);
      const std::int64_t end = column == columns - 1 ? job.columns : (column + 1) * job.block;
      Units diagonal = column == 0 ? unused() : saturated();
      if (first > 0) diagonal = self.cells_[first - 1];
      Units above = saturated();
      Units least = saturated();
      for (std::int64_t channel = job.channels - 1; channel >= 0; --channel) {
        Units low = saturated();
        Units high = hn::Zero(kUnits);
        for (std::int64_t at = column * job.block; at < end; ++at) {
          low = hn::Min(low, self.centres_[channel * job.padded_columns() + at]);
          high = hn::Max(high, self.centres_[channel * job.padded_columns() + at]);
        }
        low = hn::SaturatedSub(low, self.slack_);
        high = plus(high, self.slack_);
        const std::uint16_t* const from = job.block_lows + channel * rows;
        const std::uint16_t* const to = job.block_highs + channel * rows;
        for (std::int64_t row = first; row <= last; ++row) {
          Units sum = self.cost(low, high, hn::Set(kUnits, from[row]), hn::Set(kUnits, to[row]));
          if (channel < job.channels - 1) sum = plus(sum, costs[row]);
          if (channel > 0) {
            costs.set(row, sum);
            continue;
          }
          const Units left = self.cells_[row];
          self.cells_.set(row, above = plus(sum, hn::Min(hn::Min(left, diagonal), above)));
          least = hn::Min(least, above);
          diagonal = left;
        }
      }
      tick((last - first + 1) * job.channels);
      if (!any_within(scaled(least))) return saturated();
    }
    return scaled(self.cells_[rows - 1]);
  }

  // The table, column by column, over the rows from which some lane can still end within the limit.
  template <bool OneChannel>
  HWY_INLINE Units cross() {
    constexpr int kColumnsBetweenTrims = 4;
    const LaneTable self = *this;
    const LaneJob job = job_;
    std::int64_t first = 0;
    std::int64_t last = -1;
    for (std::int64_t column = 0; column < job.columns; ++column) {
      for (std::int64_t channel = 0; channel < job.channels; ++channel) {
        const Units centre = self.centres_[channel * job.padded_columns() + column];
        self.column_.set(2 * channel, hn::SaturatedSub(centre, self.slack_));
        self.column_.set(2 * channel + 1, plus(centre, self.slack_));
      }
      const Units low = self.column_[0];
      const Units high = self.column_[1];
      const auto cost_at = [&](std::int64_t row) HWY_ATTR {
        const Units x = hn::Set(kUnits, job.query[row]);
        Units sum = self.cost(low, high, x, x);
        for (std::int64_t channel = 1; !OneChannel && channel < job.channels; ++channel) {
          const Units y = hn::Set(kUnits, job.query[channel * job.rows + row]);
          sum =
              plus(sum, self.cost(self.column_[2 * channel], self.column_[2 * channel + 1], y, y));
        }
        return sum;
      };
      const auto is_live = [&](std::int64_t row) HWY_ATTR {
        return self.any_within(
            plus(plus(self.cells_[row], self.column_tails_[column]), self.row_tails_[row]));
      };

      const std::int64_t begin = std::max(first, column - job.band.high);
      const std::int64_t bottom = std::min(column - job.band.low, job.rows - 1);
      Units diagonal = column == 0 ? hn::Zero(kUnits) : saturated();
      if (begin > first) diagonal = self.cells_[begin - 1];
      self.cells_.set(last + 1, saturated());
      first = begin;
      last = std::min(last + 1, bottom);
      Units above = saturated();
      for (std::int64_t row = first; row <= last; ++row) {
        const Units left = self.cells_[row];
        above = plus(cost_at(row), hn::Min(hn::Min(left, diagonal), above));
        self.cells_.set(row, above);
        diagonal = left;
      }
      while (last < bottom && is_live(last)) {
        ++last;
        self.cells_.set(last, above = plus(cost_at(last), above));
      }
      tick((last - first + 1) * job.channels);
      if (column % kColumnsBetweenTrims != 0) continue;
      while (first <= last && !is_live(first)) ++first;
      if (first > last) return saturated();
      while (!is_live(last)) --last;
    }
    return last == job.rows - 1 ? self.cells_[last] : saturated();
  }

  const LaneJob& job_;
  Units slack_;
  Units widest_gap_;
  Units gap_factor_;
  Units limit_;
  UnitArray centres_{};
  UnitArray column_tails_{};
  UnitArray row_tails_{};
  UnitArray low_from_{};
  UnitArray high_from_{};
  UnitArray low_to_{};
  UnitArray high_to_{};
  UnitArray cells_{};
  UnitArray column_{};  // the lowest and highest that each channel of one column can be
};

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
