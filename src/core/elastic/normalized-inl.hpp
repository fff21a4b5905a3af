// DTW in which every path weighs the same, so that its sum can be divided by m + n (the symmetric
// form of Sakoe and Chiba, 1978). The first cell is paid once, as in dtw-python.
//
//   D = min(diagonal + 2 cost, up + cost, left + cost)
#if defined(TIMEWARP_ELASTIC_NORMALIZED_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_ELASTIC_NORMALIZED_INL
#undef TIMEWARP_ELASTIC_NORMALIZED_INL
#else
#define TIMEWARP_ELASTIC_NORMALIZED_INL
#endif

#include "core/elastic/gaps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

template <typename Gap>
struct SymmetricStep {
  HWY_INLINE Vec operator()(const WaveCells& at) const {
    const Vec cost = gap(at.x, at.y, at.stride);
    return hn::Min(hn::Add(at.diagonal, hn::Add(cost, cost)),
                   hn::Add(hn::Min(at.up, at.left), cost));
  }
  Gap gap;
};

inline double distance_by(const Normalized& /*measure*/, const ElasticPair& pair) {
  const auto weight = static_cast<double>(pair.a.size() + pair.b.size());
  const double first = norm_between(pair.cost, pair.a[0], pair.b[0]);
  if (std::isinf(first)) return kInfinity;
  const Wave wave = pair.wave(rounding::above(pair.cutoff * weight));
  pair.column().cells[0] = -first;
  with_norm_or_mismatch(pair.cost, [&]<typename Gap>(Gap gap) HWY_ATTR {
    cross_wave(SymmetricStep<Gap>{gap}, wave, pair.column());
  });
  return pair.last_cell() / weight;
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
