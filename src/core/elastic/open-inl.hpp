// DTW that may leave out a few elements at the start of one series, and at the end of one (Silva,
// Batista and Keogh, "Prefix and suffix invariant dynamic time warping", 2016). The borders are 0
// as far as a path may start, and it may end in the last cells of the last row or column.
#if defined(TIMEWARP_ELASTIC_OPEN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_ELASTIC_OPEN_INL
#undef TIMEWARP_ELASTIC_OPEN_INL
#else
#define TIMEWARP_ELASTIC_OPEN_INL
#endif

#include "core/elastic/gaps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

inline double distance_by(const OpenEnds& ends, const ElasticPair& pair) {
  // How many places a path has to choose from.
  const auto places = [](std::int64_t skipped, std::span<const double> series) {
    return std::min(skipped, std::ssize(series) - 1) + 1;
  };
  ElasticScratch& scratch = pair.scratch;
  Wave wave = pair.wave(pair.sum_limit());
  refill(scratch.top, places(ends.a_start, pair.a), 0.0);
  pair.set_left(wave, scratch.top);
  refill(scratch.top, places(ends.b_start, pair.b), 0.0);
  wave.top = scratch.top;
  refill(scratch.bottom, std::ssize(pair.b), 0.0);
  with_gap(pair.cost, [&]<typename Gap>(Gap gap) HWY_ATTR {
    cross_wave(WarpStep<Gap>{gap}, wave, pair.column(), scratch.bottom.data());
  });
  const auto least_of_last = [](const Vector<double>& cells, std::int64_t count) {
    return *std::min_element(cells.end() - count, cells.end());
  };
  return pair.distance_of(std::min(least_of_last(pair.column().cells, places(ends.a_end, pair.a)),
                                   least_of_last(scratch.bottom, places(ends.b_end, pair.b))));
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
