// Move-split-merge (Stefan, Athitsos and Das, "The move-split-merge metric for time series", 2013).
// Channels are aligned apart, and summed.
//
//   D = min(diagonal + |x - y|, up + C(x; x before, y), left + C(y; x, y before))
//
// where C(v; p, q) is `cost`, plus the distance from v to the range between p and q.
#if defined(TIMEWARP_ELASTIC_MSM_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_ELASTIC_MSM_INL
#undef TIMEWARP_ELASTIC_MSM_INL
#else
#define TIMEWARP_ELASTIC_MSM_INL
#endif

#include "core/elastic/gaps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

// The extras are x - x before, and y before - y. An element is outside its range exactly when its
// extra has the sign of x - y, and then by the smaller of the two.
struct MoveSplitMergeStep {
  HWY_INLINE Vec operator()(const WaveCells& at) const {
    const Vec difference = hn::Sub(hn::LoadU(kDoubles, at.x), hn::LoadU(kDoubles, at.y));
    const Vec gap = hn::Abs(difference);
    const Vec sign = hn::Xor(difference, gap);
    const auto split = [&](Vec extra) HWY_ATTR {
      return hn::Add(broadcast(cost),
                     hn::Max(hn::Min(hn::Xor(extra, sign), gap), hn::Zero(kDoubles)));
    };
    const Vec down = hn::Add(at.up, split(at.x_extra(1)));
    const Vec across = hn::Add(at.left, split(at.y_extra(1)));
    return hn::Min(hn::Add(at.diagonal, gap), hn::Min(down, across));
  }
  double cost;
};

inline double distance_by(const MoveSplitMerge& measure, const ElasticPair& pair) {
  ElasticScratch& scratch = pair.scratch;
  double sum = 0;
  for (int channel = 0; channel < pair.cost.channels && sum <= pair.cutoff; ++channel) {
    const auto numbers = [&](std::span<const double> symbols, Vector<double>& out) {
      if (!pair.cost.has_channels()) return symbols;
      return tabulate(symbols.size(), 1, out,
                      [&](std::size_t at) { return numbers_at(symbols[at])[channel]; });
    };
    Wave wave = pair.wave(pair.cutoff);
    wave.sweep.cost = pair.cost.per_channel();
    wave.sweep.rows = numbers(pair.a, scratch.row_channel);
    wave.columns = numbers(pair.b, scratch.column_channel);
    const auto changes = [](std::span<const double> values, double sign, Vector<double>& out) {
      return tabulate(values.size(), 1, out, [&](std::size_t at) {
        return at == 0 ? 0 : sign * (values[at] - values[at - 1]);
      });
    };
    wave.row_extras = changes(wave.sweep.rows, 1, scratch.row_extras);
    wave.column_extras = changes(wave.columns, -1, scratch.column_extras);
    cross_wave(MoveSplitMergeStep{measure.cost}, wave, pair.column());
    sum += pair.last_cell();
  }
  return sum;
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
