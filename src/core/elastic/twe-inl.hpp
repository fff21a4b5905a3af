// Time warp edit distance (Marteau, "Time warp edit distance with stiffness adjustment for time
// series matching", 2009). The element before the first is 0.
//
//   D = min(diagonal + (|x - y| + |x before - y before| + stiffness 2 |i - j|),
//           up + (|x - x before| + stiffness + penalty), left + (|y - y before| + stiffness +
//           penalty))
#if defined(TIMEWARP_ELASTIC_TWE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_ELASTIC_TWE_INL
#undef TIMEWARP_ELASTIC_TWE_INL
#else
#define TIMEWARP_ELASTIC_TWE_INL
#endif

#include "core/elastic/gaps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

template <typename Gap>
struct TimeWarpEditStep {
  HWY_INLINE Vec operator()(const WaveCells& at) const {
    const Vec gaps =
        hn::Add(gap(at.x, at.y, at.stride), gap(at.x_before(), at.y_before(), at.stride));
    const Vec lag = hn::Mul(broadcast(twice_stiffness), hn::Abs(at.offset));
    const Vec down = hn::Add(at.up, at.x_extra(gap.cost.channels));
    const Vec across = hn::Add(at.left, at.y_extra(gap.cost.channels));
    return hn::Min(hn::Add(at.diagonal, hn::Add(gaps, lag)), hn::Min(down, across));
  }
  Gap gap;
  double twice_stiffness;  // finite, since it is multiplied by 0
};

inline double distance_by(const TimeWarpEdit& measure, const ElasticPair& pair) {
  const auto deletions = [&](std::span<const double> symbols, Vector<double>& out) {
    return tabulate(symbols.size(), pair.cost.channels, out, [&](std::size_t at) {
      const double change = at == 0 ? norm_from(pair.cost, symbols[0], 0)
                                    : norm_between(pair.cost, symbols[at], symbols[at - 1]);
      return change + measure.stiffness + measure.penalty;
    });
  };
  Wave wave = pair.wave(pair.cutoff);
  wave.row_extras = deletions(pair.a, pair.scratch.row_extras);
  wave.column_extras = deletions(pair.b, pair.scratch.column_extras);
  const double twice = std::min(2 * measure.stiffness, std::numeric_limits<double>::max());
  with_norm(pair.cost, [&]<typename Gap>(Gap gap) HWY_ATTR {
    cross_wave(TimeWarpEditStep<Gap>{gap, twice}, wave, pair.column());
  });
  return pair.last_cell();
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
