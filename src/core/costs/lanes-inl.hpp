// Vector pieces that the DTW kernels share. Highway includes this once for each target.
#if defined(TIMEWARP_DTW_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_DTW_LANES_INL
#undef TIMEWARP_DTW_LANES_INL
#else
#define TIMEWARP_DTW_LANES_INL
#endif

#include <hwy/highway.h>

#include "core/costs/cell_cost.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::ScalableTag<double>;
using Vec = hn::Vec<Doubles>;
inline constexpr Doubles kDoubles;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(kDoubles));

HWY_INLINE Vec broadcast(double value) { return hn::Set(kDoubles, value); }

// Moves lanes by one place. Making it once keeps the index vectors out of the loops.
class LaneShifter {
 public:
  HWY_INLINE LaneShifter() : down_(rotation(1)), up_(rotation(kLanes - 1)) {}

  // Lane l takes lane l + 1, and the top lane takes lane 0.
  [[nodiscard]] HWY_INLINE Vec rotate_down(Vec v) const { return hn::TableLookupLanes(v, down_); }
  [[nodiscard]] HWY_INLINE Vec rotate_up(Vec v) const { return hn::TableLookupLanes(v, up_); }

  static HWY_INLINE Vec with_top_lane(Vec v, Vec from) {
    return hn::IfThenElse(hn::FirstN(kDoubles, kLanes - 1), v, from);
  }
  static HWY_INLINE Vec with_bottom_lane(Vec v, Vec from) {
    return hn::IfThenElse(hn::FirstN(kDoubles, 1), from, v);
  }

  // Lane 0 drops out, and `entering` comes in at the top.
  [[nodiscard]] HWY_INLINE Vec shift_down(Vec v, double entering) const {
    return with_top_lane(rotate_down(v), broadcast(entering));
  }

 private:
  using Indices = decltype(hn::SetTableIndices(kDoubles, static_cast<std::int64_t*>(nullptr)));

  static HWY_INLINE Indices rotation(int by) {
    std::int64_t from[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) from[lane] = (lane + by) % kLanes;
    return hn::SetTableIndices(kDoubles, from);
  }

  Indices down_;
  Indices up_;
};

// CellCost for whole vectors, with the rule fixed at compile time.
template <CellCost::Rule Rule>
HWY_INLINE Vec cell_costs(const CellCost& cost, Vec x, Vec y) {
  if constexpr (Rule == CellCost::Rule::squared) {
    const Vec difference = hn::Sub(x, y);
    return hn::Mul(difference, difference);
  } else if constexpr (Rule == CellCost::Rule::absolute) {
    return hn::Abs(hn::Sub(x, y));
  } else if constexpr (Rule == CellCost::Rule::mismatch) {
    return hn::IfThenZeroElse(hn::Eq(x, y), broadcast(1));
  } else {
    const Vec named = broadcast(cost.named);
    const Vec offset = hn::Add(hn::Mul(hn::Min(x, named), broadcast(cost.x_stride)),
                               hn::Mul(hn::Min(y, named), broadcast(cost.y_stride)));
    // Adding 2^52 leaves a small integer in the low bits; AVX2 has no conversion to int64.
    const Vec shift = broadcast(0x1p52);
    const auto index =
        hn::BitCast(hn::RebindToSigned<Doubles>(), hn::Xor(hn::Add(offset, shift), shift));
    return hn::IfThenZeroElse(hn::Eq(x, y), hn::GatherIndex(kDoubles, cost.table, index));
  }
}

// The same for several channels, which lie `stride` apart. x(channel) gives the other side's.
// A `Channels` of 0 stands for cost.channels.
template <CellCost::Rule Rule, int Channels, typename Other>
HWY_INLINE Vec summed_costs(const CellCost& cost, Other x, const double* y, std::int64_t stride) {
  Vec sum = cell_costs<Rule>(cost, x(0), hn::LoadU(kDoubles, y));
  for (int channel = 1; channel < (Channels == 0 ? cost.channels : Channels); ++channel) {
    sum =
        hn::Add(sum, cell_costs<Rule>(cost, x(channel), hn::LoadU(kDoubles, y + channel * stride)));
  }
  return sum;
}

// Calls Kernel<rule>::run(arguments...). Several channels need kernels of their own.
template <template <CellCost::Rule> typename Kernel, typename... Arguments>
HWY_INLINE auto run_for_rule(CellCost::Rule rule, Arguments&... arguments) {
  using Rule = CellCost::Rule;
  assert(rule != Rule::summed);
  if (rule == Rule::squared) return Kernel<Rule::squared>::run(arguments...);
  if (rule == Rule::absolute) return Kernel<Rule::absolute>::run(arguments...);
  if (rule == Rule::mismatch) return Kernel<Rule::mismatch>::run(arguments...);
  return Kernel<Rule::table>::run(arguments...);
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
