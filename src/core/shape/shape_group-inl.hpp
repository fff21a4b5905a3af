// The stages of ShapeFilter, on one vector of neighbouring windows. The pattern gives the rows and
// a window the columns. Highway includes this once for each target.
#ifndef TIMEWARP_SEARCH_SHAPE_GROUP_CONSTANTS
#define TIMEWARP_SEARCH_SHAPE_GROUP_CONSTANTS

#include <algorithm>
#include <limits>

#include "core/shape/shape_filter.hpp"

namespace timewarp {
inline constexpr float kDeadFloat = std::numeric_limits<float>::infinity();
inline constexpr int kLaneArrays = 7;
}  // namespace timewarp
#endif

#if defined(TIMEWARP_SEARCH_SHAPE_GROUP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_SEARCH_SHAPE_GROUP_INL
#undef TIMEWARP_SEARCH_SHAPE_GROUP_INL
#else
#define TIMEWARP_SEARCH_SHAPE_GROUP_INL
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

inline constexpr hn::CappedTag<float, ShapeFilter::kGroup> kFloats;
using Floats = hn::Vec<decltype(kFloats)>;
inline constexpr int kFloatLanes = static_cast<int>(hn::MaxLanes(kFloats));

// One vector for each of m + 1 places.
class FloatLanes {
 public:
  FloatLanes(ShapeFilter::State& state, int index) {
    constexpr std::size_t kBytes = sizeof(float) * kFloatLanes;
    const auto address = reinterpret_cast<std::uintptr_t>(state.lanes.data());
    data_ = state.lanes.data() + (kBytes - address % kBytes) % kBytes / sizeof(float) +
            index * (state.length + 1) * kFloatLanes;
  }

  HWY_INLINE Floats operator[](std::int64_t at) const {
    return hn::Load(kFloats, data_ + at * kFloatLanes);
  }
  HWY_INLINE void set(std::int64_t at, Floats value) const {
    hn::Store(value, kFloats, data_ + at * kFloatLanes);
  }

 private:
  float* data_;
};

class ShapeGroup {
 public:
  HWY_INLINE ShapeGroup(ShapeFilter::State& state, std::int64_t first, float limit)
      : state_(state),
        elements_(state.elements.data() + first),
        scale_(hn::LoadU(kFloats, state.scales.data() + first)),
        shift_(hn::LoadU(kFloats, state.shifts.data() + first)),
        limit_(hn::IfThenElse(is_unknown(), hn::Set(kFloats, -1), hn::Set(kFloats, limit))) {}

  HWY_INLINE std::uint32_t survivors() {
    auto kept = is_unknown();
    if (passes_gates() && passes_projection()) kept = hn::Or(kept, hn::Le(table_sum(), limit_));
    std::uint8_t bits[8] = {};
    hn::StoreMaskBits(kFloats, kept, bits);
    return bits[0] | static_cast<std::uint32_t>(bits[1]) << 8;
  }

 private:
  enum Array { kColumns, kColumnGaps, kRowGaps, kProjection, kLowest, kHighest, kRow };
  static_assert(kRow + 1 == kLaneArrays);

  // The cells of the table's latest row that may be live.
  struct Span {
    std::int64_t first;
    std::int64_t last;
  };

  [[nodiscard]] HWY_INLINE hn::Mask<decltype(kFloats)> is_unknown() const {
    return hn::Eq(scale_, hn::Zero(kFloats));
  }
  static HWY_INLINE bool any_within(Floats sums, Floats limit) {
    return !hn::AllFalse(kFloats, hn::Le(sums, limit));
  }
  static HWY_INLINE Floats clamp(Floats value, float lower, float upper) {
    return hn::Min(hn::Max(value, hn::Set(kFloats, lower)), hn::Set(kFloats, upper));
  }

  [[nodiscard]] HWY_INLINE bool passes_gates() const {
    constexpr int kAtOnce = ShapeFilter::State::kGatesAtOnce;
    Floats sums[2] = {hn::Zero(kFloats), hn::Zero(kFloats)};
    const auto* gate = state_.gates.data();
    const auto* const end = gate + state_.gates.size();
    bool lives = true;
    for (; gate != end && lives; gate += kAtOnce) {
      for (int k = 0; k < kAtOnce; ++k) {
        const Floats value =
            hn::MulAdd(hn::LoadU(kFloats, elements_ + gate[k].column), scale_, shift_);
        const Floats gap = hn::Sub(value, clamp(value, gate[k].lower, gate[k].upper));
        sums[k % 2] = hn::MulAdd(gap, gap, sums[k % 2]);
      }
      lives = any_within(hn::Add(sums[0], sums[1]), limit_);
    }
    tick(4 * (gate - state_.gates.data()));
    return lives;
  }

  // Leaves the windows in kColumns, and in the gap arrays what each side costs from a place on.
  HWY_NOINLINE bool passes_projection() {
    const std::int64_t m = state_.length;
    const std::int64_t radius = state_.radius;
    const FloatLanes columns(state_, kColumns);
    const FloatLanes column_gaps(state_, kColumnGaps);
    const FloatLanes row_gaps(state_, kRowGaps);
    const FloatLanes projection(state_, kProjection);
    const FloatLanes lowest(state_, kLowest);
    const FloatLanes highest(state_, kHighest);
    const float* const elements = elements_;
    const float* const pattern = state_.pattern.data();
    const float* const lower = state_.lower.data();
    const float* const upper = state_.upper.data();
    const Floats scale = scale_;
    const Floats shift = shift_;
    const Floats limit = limit_;
    tick(16 * m);

    Floats first_sum = hn::Zero(kFloats);
    column_gaps.set(m, first_sum);
    for (std::int64_t j = m - 1; j >= 0; --j) {
      const Floats value = hn::MulAdd(hn::LoadU(kFloats, elements + j), scale, shift);
      const Floats moved = clamp(value, lower[j], upper[j]);
      first_sum = hn::MulAdd(hn::Sub(value, moved), hn::Sub(value, moved), first_sum);
      columns.set(j, value);
      projection.set(j, moved);
      column_gaps.set(j, first_sum);
    }

    // The rows of a batch all reach one column, so each one's range is that of the columns to the
    // right of it and of those to the left (van Herk's running minimum).
    Floats sum = hn::Zero(kFloats);
    row_gaps.set(m, sum);
    for (std::int64_t end = m; end > 0; end -= 2 * radius + 1) {
      const std::int64_t begin = std::max<std::int64_t>(0, end - 2 * radius - 1);
      const std::int64_t shared = std::max<std::int64_t>(0, end - 1 - radius);
      Floats low = projection[shared];
      Floats high = low;
      const std::int64_t last = std::min(m - 1, end - 1 + radius);
      for (std::int64_t j = shared; j <= last; ++j) {
        lowest.set(j - shared, low = hn::Min(low, projection[j]));
        highest.set(j - shared, high = hn::Max(high, projection[j]));
      }
      low = high = projection[shared];
      for (std::int64_t i = end - 1; i >= begin; --i) {
        const Floats entering = projection[std::max<std::int64_t>(0, i - radius)];
        const std::int64_t right = std::min(last, i + radius) - shared;
        low = hn::Min(low, entering);
        high = hn::Max(high, entering);
        const Floats row = hn::Set(kFloats, pattern[i]);
        const Floats gap = hn::Sub(
            row, hn::Min(hn::Max(row, hn::Min(low, lowest[right])), hn::Max(high, highest[right])));
        row_gaps.set(i, sum = hn::MulAdd(gap, gap, sum));
      }
      if (!any_within(hn::Add(first_sum, sum), limit)) return false;
    }
    return true;
  }

  // Computes `Rows` rows from row i on, and leaves the last in kRow. Its live span may be empty.
  template <int Rows>
  HWY_INLINE Span cross_rows(std::int64_t i, Span above) {
    const std::int64_t radius = state_.radius;
    const FloatLanes columns(state_, kColumns);
    const FloatLanes column_gaps(state_, kColumnGaps);
    const FloatLanes row(state_, kRow);
    const Floats dead = hn::Set(kFloats, kDeadFloat);
    const Floats limit = limit_;
    const Floats rows_ahead = FloatLanes(state_, kRowGaps)[i + Rows];
    Floats symbols[Rows];
    Floats cells[Rows];
    for (int k = 0; k < Rows; ++k) {
      symbols[k] = hn::Set(kFloats, state_.pattern[i + k]);
      cells[k] = dead;
    }
    Floats corner = i == 0 ? hn::Zero(kFloats) : dead;
    const auto step = [&](std::int64_t j, Floats up, bool near_edge) HWY_ATTR {
      const Floats column = columns[j];
      Floats diagonal = std::exchange(corner, up);
      for (int k = 0; k < Rows; ++k) {
        const Floats gap = hn::Sub(column, symbols[k]);
        const Floats left = cells[k];
        up = hn::MulAdd(gap, gap, hn::Min(hn::Min(diagonal, up), left));
        if (near_edge && std::abs(j - i - k) > radius) up = dead;
        cells[k] = up;
        diagonal = left;
      }
      row.set(j, up);
    };

    std::int64_t j = above.first;
    for (; j <= std::min(above.last, i + Rows - 2 - radius); ++j) step(j, row[j], true);
    for (; j <= above.last; ++j) step(j, row[j], false);
    // Beyond the row above, cells live only while one to their left does.
    const std::int64_t end = std::min(state_.length, i + Rows + radius);
    for (; j < end; ++j) {
      Floats least = corner;
      for (int k = 0; k < Rows; ++k) least = hn::Min(least, cells[k]);
      if (!any_within(hn::Add(hn::Add(least, column_gaps[j]), rows_ahead), limit)) break;
      step(j, dead, true);
    }
    tick(4 * Rows * (j - above.first));

    const auto lives = [&](std::int64_t at) HWY_ATTR {
      return any_within(hn::Add(hn::Add(row[at], column_gaps[at + 1]), rows_ahead), limit);
    };
    Span live{std::max(above.first, i + Rows - 1 - radius), j - 1};
    while (live.first <= live.last && !lives(live.first)) ++live.first;
    while (live.first <= live.last && !lives(live.last)) --live.last;
    return live;
  }

  HWY_NOINLINE Floats table_sum() {
    // Enough rows to hide the latency of a cell.
    constexpr int kRows = 4;
    const std::int64_t m = state_.length;
    const FloatLanes row(state_, kRow);
    const Floats dead = hn::Set(kFloats, kDeadFloat);
    row.set(0, dead);
    Span live{0, 0};
    std::int64_t i = 0;
    for (; i + kRows <= m && live.first <= live.last; i += kRows) live = cross_rows<kRows>(i, live);
    for (; i < m && live.first <= live.last; ++i) live = cross_rows<1>(i, live);
    return live.first <= live.last && live.last == m - 1 ? row[m - 1] : dead;
  }

  ShapeFilter::State& state_;
  const float* elements_;
  Floats scale_;
  Floats shift_;
  Floats limit_;  // negative for a window that cannot be judged
};

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
