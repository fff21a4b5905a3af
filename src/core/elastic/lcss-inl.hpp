// The longest common subsequence of elements within epsilon (Vlachos, Kollios and Gunopulos,
// "Discovering similar multidimensional trajectories", 2002). Labels must be equal.
//
// A cell counts the elements that are left out, i + j - 2 pairs, so that it never falls and a
// cutoff can end the table early. Leaving out two at once keeps a path inside the narrowest band.
//
//   D = min(diagonal + (0 or 2), up + 1, left + 1)
#if defined(TIMEWARP_ELASTIC_LCSS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_ELASTIC_LCSS_INL
#undef TIMEWARP_ELASTIC_LCSS_INL
#else
#define TIMEWARP_ELASTIC_LCSS_INL
#endif

#include "core/elastic/gaps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

template <typename Gap>
struct LeftOutStep {
  HWY_INLINE Vec operator()(const WaveCells& at) const {
    const auto apart = hn::Gt(gap(at.x, at.y, at.stride), broadcast(epsilon));
    return hn::Min(hn::Add(at.diagonal, hn::IfThenElseZero(apart, broadcast(2))),
                   hn::Add(hn::Min(at.up, at.left), broadcast(1)));
  }
  Gap gap;
  double epsilon;
};

inline double distance_by(const CommonSubsequence& measure, const ElasticPair& pair) {
  const auto total = static_cast<double>(pair.a.size() + pair.b.size());
  const auto shorter = static_cast<double>(std::min(pair.a.size(), pair.b.size()));
  const auto counts = [&](std::span<const double> symbols) {
    return tabulate(symbols.size() + 1, 1, pair.scratch.top,
                    [](std::size_t at) { return static_cast<double>(at); });
  };
  // Cells are whole numbers, so adding 1 covers any rounding.
  Wave wave = pair.wave(total - 2 * (1 - pair.cutoff) * shorter + 1);
  pair.set_left(wave, counts(pair.a));
  wave.top = counts(pair.b);
  const double epsilon = pair.cost.rule == CellCost::Rule::mismatch ? 0 : measure.epsilon;
  with_norm_or_mismatch(pair.cost, [&]<typename Gap>(Gap gap) HWY_ATTR {
    cross_wave(LeftOutStep<Gap>{gap, epsilon}, wave, pair.column());
  });
  return 1 - (total - pair.last_cell()) / 2 / shorter;
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
