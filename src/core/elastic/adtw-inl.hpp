// Amerced DTW: a step that stretches pays a penalty (Herrmann and Webb, "Amercing: an intuitive and
// effective constraint for dynamic time warping", 2023).
//
//   D = cost + min(diagonal, up + penalty, left + penalty)
#if defined(TIMEWARP_ELASTIC_ADTW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_ELASTIC_ADTW_INL
#undef TIMEWARP_ELASTIC_ADTW_INL
#else
#define TIMEWARP_ELASTIC_ADTW_INL
#endif

#include "core/elastic/gaps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

template <typename Gap>
struct AmercedStep {
  HWY_INLINE Vec operator()(const WaveCells& at) const {
    const Vec stretched = hn::Add(hn::Min(at.up, at.left), broadcast(penalty));
    return hn::Add(gap(at.x, at.y, at.stride), hn::Min(at.diagonal, stretched));
  }
  Gap gap;
  double penalty;
};

inline double distance_by(const Amerced& measure, const ElasticPair& pair) {
  const double penalty = pair.is_rooted ? measure.penalty * measure.penalty : measure.penalty;
  const Wave wave = pair.wave(pair.sum_limit());
  with_gap(pair.cost, [&]<typename Gap>(Gap gap) HWY_ATTR {
    cross_wave(AmercedStep<Gap>{gap, penalty}, wave, pair.column());
  });
  return pair.distance_of(pair.last_cell());
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
