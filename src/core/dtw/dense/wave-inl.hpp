// The arithmetic of wave.hpp. Highway includes this once for each target.
#if defined(TIMEWARP_WAVE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_WAVE_INL
#undef TIMEWARP_WAVE_INL
#else
#define TIMEWARP_WAVE_INL
#endif

#include "core/costs/lanes-inl.hpp"
#include "core/dtw/dense/wave.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

// What a rule sees of a vector of cells.
struct WaveCells {
  // The planes of the elements before these.
  [[nodiscard]] HWY_INLINE const double* x_before() const { return x + 1; }
  [[nodiscard]] HWY_INLINE const double* y_before() const { return y - 1; }
  [[nodiscard]] HWY_INLINE Vec x_extra(int channels) const {
    return hn::LoadU(kDoubles, x + channels * stride);
  }
  [[nodiscard]] HWY_INLINE Vec y_extra(int channels) const {
    return hn::LoadU(kDoubles, y + channels * stride);
  }

  Vec diagonal;
  Vec up;
  Vec left;
  Vec offset;       // j - i
  const double* x;  // the first plane of the rows' elements
  const double* y;
  std::int64_t stride;
};

// A gap is the cost of two elements, read from their planes.
template <CellCost::Rule Rule>
struct PlainGap {
  HWY_INLINE Vec operator()(const double* x, const double* y, std::int64_t /*stride*/) const {
    return cell_costs<Rule>(cost, hn::LoadU(kDoubles, x), hn::LoadU(kDoubles, y));
  }
  CellCost cost;
};

template <CellCost::Rule Rule, int Channels>
struct SummedGap {
  HWY_INLINE Vec operator()(const double* x, const double* y, std::int64_t stride) const {
    const auto row = [&](int channel)
                         HWY_ATTR { return hn::LoadU(kDoubles, x + channel * stride); };
    return summed_costs<Rule, Channels>(cost, row, y, stride);
  }
  CellCost cost;
};

// Calls use(gap) for a cost with channels. Points in the plane and in space get code of their own.
template <typename Use>
HWY_INLINE auto with_summed_gap(const CellCost& cost, Use use) {
  using Rule = CellCost::Rule;
  if (cost.channel_rule == Rule::absolute) return use(SummedGap<Rule::absolute, 0>{cost});
  if (cost.channels == 2) return use(SummedGap<Rule::squared, 2>{cost});
  if (cost.channels == 3) return use(SummedGap<Rule::squared, 3>{cost});
  return use(SummedGap<Rule::squared, 0>{cost});
}

// The rule of DTW itself.
template <typename Gap>
struct WarpStep {
  HWY_INLINE Vec operator()(const WaveCells& at) const {
    return hn::Add(gap(at.x, at.y, at.stride), hn::Min(hn::Min(at.diagonal, at.up), at.left));
  }
  Gap gap;
};

// Returns the cells that it computed.
template <typename Rule>
HWY_NOINLINE std::int64_t cross_wave(const Rule given, const Wave& wave, Column& column,
                                     double* bottom = nullptr) {
  static_assert(kLanes <= WaveFront::kSlack);
  const Rule rule = given;  // a copy that no store can reach

  WaveFront front(wave, column, bottom);
  front.cross<kLanes>([&](const WaveFront::Step& step, std::int64_t c) HWY_ATTR {
    const WaveCells at{.diagonal = hn::LoadU(kDoubles, step.earlier + c - 1),
                       .up = hn::Load(kDoubles, step.previous + c),
                       .left = hn::LoadU(kDoubles, step.previous + c - 1),
                       .offset = hn::Add(hn::Load(kDoubles, &WaveFront::kDiagonalsOn[c]),
                                         broadcast(static_cast<double>(step.diagonal))),
                       .x = step.rows + c,
                       .y = step.columns + c,
                       .stride = step.stride};
    hn::Store(rule(at), kDoubles, step.cells + c);
  });
  return front.cells_computed();
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
