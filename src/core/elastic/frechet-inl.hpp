// The discrete Frechet distance: the widest gap along the best path (Eiter and Mannila, "Computing
// discrete Frechet distance", 1994).
//
//   D = max(|x - y|, min(diagonal, up, left))
#if defined(TIMEWARP_ELASTIC_FRECHET_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_ELASTIC_FRECHET_INL
#undef TIMEWARP_ELASTIC_FRECHET_INL
#else
#define TIMEWARP_ELASTIC_FRECHET_INL
#endif

#include "core/elastic/gaps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

template <typename Gap>
struct LeashStep {
  HWY_INLINE Vec operator()(const WaveCells& at) const {
    return hn::Max(gap(at.x, at.y, at.stride), hn::Min(hn::Min(at.diagonal, at.up), at.left));
  }
  Gap gap;
};

inline double distance_by(const Frechet& /*measure*/, const ElasticPair& pair) {
  const Wave wave = pair.wave(pair.cutoff);
  with_norm_or_mismatch(pair.cost, [&]<typename Gap>(Gap gap) HWY_ATTR {
    cross_wave(LeashStep<Gap>{gap}, wave, pair.column());
  });
  return pair.last_cell();
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
