// Edit distance with real penalty (Chen and Ng, "On the marriage of Lp-norms and edit distance",
// 2004). An element that is left out pays its distance from the gap value, so the borders are
// running sums.
//
//   D = min(diagonal + |x - y|, up + |x - gap|, left + |y - gap|)
#if defined(TIMEWARP_ELASTIC_ERP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_ELASTIC_ERP_INL
#undef TIMEWARP_ELASTIC_ERP_INL
#else
#define TIMEWARP_ELASTIC_ERP_INL
#endif

#include "core/elastic/gaps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

template <typename Gap>
struct RealPenaltyStep {
  HWY_INLINE Vec operator()(const WaveCells& at) const {
    const Vec down = hn::Add(at.up, at.x_extra(gap.cost.channels));
    const Vec across = hn::Add(at.left, at.y_extra(gap.cost.channels));
    return hn::Min(hn::Add(at.diagonal, gap(at.x, at.y, at.stride)), hn::Min(down, across));
  }
  Gap gap;
};

inline double distance_by(const RealPenalty& measure, const ElasticPair& pair) {
  const auto gaps = [&](std::span<const double> symbols, Vector<double>& out) {
    return tabulate(symbols.size(), pair.cost.channels, out,
                    [&](std::size_t at) { return norm_from(pair.cost, symbols[at], measure.gap); });
  };
  const auto running_sums = [&](std::span<const double> terms) {
    double sum = 0;
    return tabulate(terms.size() + 1, 1, pair.scratch.top,
                    [&](std::size_t at) { return at == 0 ? 0 : sum += terms[at - 1]; });
  };
  Wave wave = pair.wave(pair.cutoff);
  wave.row_extras = gaps(pair.a, pair.scratch.row_extras);
  wave.column_extras = gaps(pair.b, pair.scratch.column_extras);
  pair.set_left(wave, running_sums(wave.row_extras));
  wave.top = running_sums(wave.column_extras);
  with_norm(pair.cost, [&]<typename Gap>(Gap gap) HWY_ATTR {
    cross_wave(RealPenaltyStep<Gap>{gap}, wave, pair.column());
  });
  return pair.last_cell();
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
