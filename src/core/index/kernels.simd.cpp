#include "core/index/kernels.hpp"

#include <cmath>

#include "core/costs/rounding.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/index/kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/index/lane_table-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {
namespace {

constexpr hn::CappedTag<float, 8> kFloats;
using Floats = hn::Vec<decltype(kFloats)>;

// A part's mean is from least + step * byte to most + step * byte, counted from the origin.
struct Placing {
  HWY_INLINE Placing() = default;
  HWY_INLINE Placing(const MeanEnvelope& envelope, double low, float own_step) : step(own_step) {
    const double offset = low - envelope.origin;
    const double slack = kHalfStep * step + rounding::kFewFloatRoundings *
                                                (std::abs(offset) + 256.0 * step + envelope.radius);
    const bool is_in_reach = std::abs(offset) <= kWidestSpread;
    least = is_in_reach ? static_cast<float>(offset - slack) : -HUGE_VALF;
    most = is_in_reach ? static_cast<float>(offset + slack) : HUGE_VALF;
  }

  float least;
  float most;
  float step;
};

template <bool Squared>
HWY_INLINE Floats sum_parts(const MeanEnvelope& envelope, const std::uint8_t* bytes,
                            std::int64_t count, const Placing& placing) {
  constexpr hn::RebindToSigned<decltype(kFloats)> kInts;
  constexpr hn::Rebind<std::uint8_t, decltype(kFloats)> kBytes;
  const Floats least = hn::Set(kFloats, placing.least);
  const Floats most = hn::Set(kFloats, placing.most);
  const Floats steps = hn::Set(kFloats, placing.step);
  Floats sum = hn::Zero(kFloats);
  for (std::int64_t at = 0; at < count; at += hn::MaxLanes(kFloats)) {
    const Floats level =
        hn::ConvertTo(kFloats, hn::PromoteTo(kInts, hn::LoadU(kBytes, bytes + at)));
    const Floats over =
        hn::MulAdd(level, steps, hn::Sub(least, hn::LoadU(kFloats, envelope.upper + at)));
    const Floats under =
        hn::NegMulAdd(level, steps, hn::Sub(hn::LoadU(kFloats, envelope.lower + at), most));
    // As integers, negative numbers are below 0, and the others keep their order. That is quicker.
    const Floats gap = hn::BitCast(
        kFloats,
        hn::Max(hn::Max(hn::BitCast(kInts, over), hn::BitCast(kInts, under)), hn::Zero(kInts)));
    sum = hn::MulAdd(Squared ? hn::Mul(gap, gap) : gap, hn::LoadU(kFloats, envelope.shares + at),
                     sum);
  }
  return sum;
}

HWY_INLINE double total_of(Floats sums) { return hn::GetLane(hn::SumOfLanes(kFloats, sums)); }

// In three short loops, of which a CPU can overlap many more rounds than of one long one.
template <bool Squared>
HWY_INLINE void sum_summaries(const MeanEnvelope envelope, std::span<const Summary> summaries,
                              double* costs) {
  constexpr std::size_t kAtOnce = 32;
  for (std::size_t start = 0; start < summaries.size(); start += kAtOnce) {
    const std::size_t count = std::min(kAtOnce, summaries.size() - start);
    const Summary* const some = &summaries[start];
    Placing placings[kAtOnce];
    Floats sums[kAtOnce];
    for (std::size_t at = 0; at < count; ++at)
      placings[at] = Placing(envelope, some[at].low, some[at].step);
    for (std::size_t at = 0; at < count; ++at)
      sums[at] = sum_parts<Squared>(envelope, some[at].means.data(), kSummaryMeans, placings[at]);
    for (std::size_t at = 0; at < count; ++at) costs[start + at] = total_of(sums[at]);
  }
}

}  // namespace

double mean_cost_here(const MeanEnvelope& envelope, const std::uint8_t* bytes, std::int64_t count,
                      double low, float step) {
  const Placing placing(envelope, low, step);
  return total_of(envelope.squared ? sum_parts<true>(envelope, bytes, count, placing)
                                   : sum_parts<false>(envelope, bytes, count, placing));
}

void mean_costs_here(const MeanEnvelope& envelope, std::span<const Summary> summaries,
                     double* costs) {
  if (envelope.squared) return sum_summaries<true>(envelope, summaries, costs);
  sum_summaries<false>(envelope, summaries, costs);
}

int row_lanes_here() { return kRowLanes; }

void bound_lanes_here(const LaneJob& job, std::uint16_t* bounds) {
  hn::StoreU(job.squared ? LaneTable<true>(job).run() : LaneTable<false>(job).run(), kUnits,
             bounds);
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(mean_cost_here);
HWY_EXPORT(mean_costs_here);
HWY_EXPORT(row_lanes_here);
HWY_EXPORT(bound_lanes_here);

double mean_cost(const MeanEnvelope& envelope, const std::uint8_t* bytes, std::int64_t count,
                 double low, float step) {
  tick(count);
  return HWY_DYNAMIC_DISPATCH(mean_cost_here)(envelope, bytes, count, low, step);
}

void mean_costs(const MeanEnvelope& envelope, std::span<const Summary> summaries, double* costs) {
  tick(std::ssize(summaries) * kSummaryMeans);
  HWY_DYNAMIC_DISPATCH(mean_costs_here)(envelope, summaries, costs);
}

int row_lanes() { return HWY_DYNAMIC_DISPATCH(row_lanes_here)(); }

void bound_lanes(const LaneJob& job, std::array<std::uint16_t, kMostRowLanes>& bounds) {
  HWY_DYNAMIC_DISPATCH(bound_lanes_here)(job, bounds.data());
}

}  // namespace timewarp
#endif
