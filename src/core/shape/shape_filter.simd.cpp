#include "core/shape/shape_filter.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>
#include <numbers>

#include "core/costs/rounding.hpp"
#include "core/dtw/bounds/envelope.hpp"
#include "core/series/normalization.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/shape/shape_filter.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/shape/shape_group-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

void load_shape_block(ShapeFilter::State& state, std::span<const double> elements) {
  const std::int64_t m = state.length;
  const std::int64_t windows = std::ssize(elements) - m + 1;
  const double* HWY_RESTRICT const values = elements.data();
  const double shared = values[windows - 1];
  const hn::ScalableTag<double> doubles;
  const hn::Rebind<float, decltype(doubles)> halves;
  const auto lanes = static_cast<std::int64_t>(hn::Lanes(doubles));
  // An offset that is too large for float4 belongs only to windows that are not judged.
  float* HWY_RESTRICT const offsets = state.elements.data();
  std::int64_t done = 0;
  for (; done + lanes <= std::ssize(elements); done += lanes) {
    const auto offset = hn::Sub(hn::LoadU(doubles, values + done), hn::Set(doubles, shared));
    hn::StoreU(hn::DemoteTo(halves, offset), halves, offsets + done);
  }
  for (; done < std::ssize(elements); ++done) {
    offsets[done] = static_cast<float>(std::clamp(values[done] - shared, -1e30, 1e30));
  }

  double* HWY_RESTRICT const left = state.sums.data();
  double* HWY_RESTRICT const left_squares = left + m;
  double* HWY_RESTRICT const right = left + 2 * m;
  double* HWY_RESTRICT const right_squares = left + 3 * m;
  double sums[4] = {};
  const auto add = [&](double value, double* sum) HWY_ATTR {
    sum[0] += value - shared;
    sum[1] += (value - shared) * (value - shared);
  };
  for (std::int64_t at = windows; at < m - 1; ++at) add(values[at], sums + 2);
  for (std::int64_t step = 0, back = windows - 1; step < windows; ++step, --back) {
    add(values[back], sums);
    add(values[m - 1 + step], sums + 2);
    left[back] = sums[0];
    left_squares[back] = sums[1];
    right[step] = sums[2];
    right_squares[step] = sums[3];
  }

  // A flat window is normalised to zeros, not as here, so it is not judged. It holds `shared`.
  const double flat = 2 * kFlatUnits * std::numeric_limits<double>::epsilon() * shared;
  const auto least_variance = hn::Set(doubles, std::max(1e-36, flat * flat));
  const auto share = hn::Set(doubles, 1 / static_cast<double>(m));
  for (std::int64_t at = 0; at < windows; at += lanes) {
    const auto total = [&](const double* a, const double* b) HWY_ATTR {
      return hn::Mul(hn::Add(hn::LoadU(doubles, a + at), hn::LoadU(doubles, b + at)), share);
    };
    const auto mean = total(left, right);
    const auto variance = hn::NegMulAdd(mean, mean, total(left_squares, right_squares));
    const auto fits =
        hn::And(hn::Gt(variance, least_variance), hn::Lt(variance, hn::Set(doubles, 1e36)));
    hn::StoreU(hn::DemoteTo(halves, hn::IfThenElseZero(fits, variance)), halves, &state.scales[at]);
    hn::StoreU(hn::DemoteTo(halves, hn::IfThenElseZero(fits, mean)), halves, &state.shifts[at]);
  }
  for (std::int64_t at = 0; at < windows; at += kFloatLanes) {
    const Floats variance = hn::LoadU(kFloats, &state.scales[at]);
    const Floats scale = hn::IfThenElseZero(hn::Gt(variance, hn::Zero(kFloats)),
                                            hn::Div(hn::Set(kFloats, 1), hn::Sqrt(variance)));
    hn::StoreU(scale, kFloats, &state.scales[at]);
    hn::StoreU(hn::Neg(hn::Mul(hn::LoadU(kFloats, &state.shifts[at]), scale)), kFloats,
               &state.shifts[at]);
  }
  tick(4 * m);
}

std::uint32_t filter_shape_group(ShapeFilter::State& state, std::int64_t first, float limit) {
  std::uint32_t survivors = 0;
  for (int lane = 0; lane < ShapeFilter::kGroup; lane += kFloatLanes) {
    survivors |= ShapeGroup(state, first + lane, limit).survivors() << lane;
  }
  return survivors;
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {
namespace {

// Beyond this length float4 would lose too much to rule anything out.
constexpr std::int64_t kLongestFiltered = 1 << 18;

// The mean square by which a standard normal value exceeds `bound`.
double expected_excess(double bound) {
  const double density = std::exp(-bound * bound / 2) * std::numbers::inv_sqrtpi / std::sqrt(2);
  return (1 + bound * bound) * std::erfc(bound / std::sqrt(2)) / 2 - bound * density;
}

void order_gates(ShapeFilter::State& state) {
  using Gate = ShapeFilter::State::Gate;
  Vector<std::pair<double, Gate>> ranked;
  for (std::int64_t column = 0; column < state.length; ++column) {
    // Every path has the two corner cells.
    const bool corner = column == 0 || column == state.length - 1;
    const Gate gate{column, corner ? state.pattern[column] : state.lower[column],
                    corner ? state.pattern[column] : state.upper[column]};
    ranked.emplace_back(expected_excess(gate.upper) + expected_excess(-gate.lower), gate);
    tick(64);
  }
  std::sort(ranked.begin(), ranked.end(), [](const auto& a, const auto& b) {
    tick();
    return a.first > b.first;
  });
  for (const auto& entry : ranked) state.gates.push_back(entry.second);
  while (state.gates.size() % ShapeFilter::State::kGatesAtOnce != 0) {
    state.gates.push_back({0, -kDeadFloat, kDeadFloat});
  }
}

}  // namespace

HWY_EXPORT(load_shape_block);
HWY_EXPORT(filter_shape_group);

ShapeFilter::ShapeFilter(std::span<const double> pattern, std::int64_t radius)
    : usable_(std::ssize(pattern) <= kLongestFiltered) {
  const std::int64_t m = std::ssize(pattern);
  assert(radius >= 0 && radius < m);
  state_.length = m;
  state_.radius = radius;
  if (!usable_) return;
  Envelope envelope;
  envelope.build(pattern, Band::around(m, m, radius), m);
  state_.pattern.assign(pattern.begin(), pattern.end());
  state_.lower.assign(envelope.lower().begin(), envelope.lower().end());
  state_.upper.assign(envelope.upper().begin(), envelope.upper().end());
  order_gates(state_);
  refill(state_.elements, 2 * m + kGroup, 0.0F);
  refill(state_.sums, 4 * m + kGroup, 0.0);
  refill(state_.scales, m + kGroup, 0.0F);
  refill(state_.shifts, m + kGroup, 0.0F);
  refill(state_.lanes, (kLaneArrays * (m + 1) + 1) * kGroup, 0.0F);
}

void ShapeFilter::load(std::span<const double> elements) {
  assert(std::ssize(elements) >= state_.length &&
         std::ssize(elements) < state_.length + block_size());

  if (usable_) HWY_DYNAMIC_DISPATCH(load_shape_block)(state_, elements);
}

std::uint32_t ShapeFilter::survivors(std::int64_t first, double limit) {
  assert(first % kGroup == 0);

  const auto m = static_cast<double>(state_.length);
  // No two z-normalised windows are further apart than 4m.
  if (!usable_ || limit > 4 * m) return (1U << kGroup) - 1;
  return HWY_DYNAMIC_DISPATCH(filter_shape_group)(state_, first,
                                                  rounding::widened_for_floats(limit, m));
}

}  // namespace timewarp
#endif
