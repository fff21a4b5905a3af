// The costs of two elements that the measures use. Highway includes this once for each target, like
// the measures' own files.
#if defined(TIMEWARP_ELASTIC_GAPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_ELASTIC_GAPS_INL
#undef TIMEWARP_ELASTIC_GAPS_INL
#else
#define TIMEWARP_ELASTIC_GAPS_INL
#endif

#include "core/dtw/dense/wave-inl.hpp"
#include "core/elastic/pair.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

// Calls use(gap) with the pair's metric or cost table.
template <typename Use>
HWY_INLINE void with_gap(const CellCost& cost, Use use) {
  using Rule = CellCost::Rule;
  if (cost.has_channels()) return with_summed_gap(cost, use);
  if (cost.rule == Rule::squared) return use(PlainGap<Rule::squared>{cost});
  if (cost.rule == Rule::absolute) return use(PlainGap<Rule::absolute>{cost});
  if (cost.rule == Rule::mismatch) return use(PlainGap<Rule::mismatch>{cost});
  return use(PlainGap<Rule::table>{cost});
}

struct RootedGap {
  HWY_INLINE Vec operator()(const double* x, const double* y, std::int64_t stride) const {
    return hn::Sqrt(SummedGap<CellCost::Rule::squared, 0>{cost}(x, y, stride));
  }
  CellCost cost;
};

// Calls use(gap) with norm_between(), for numbers.
template <typename Use>
HWY_INLINE void with_norm(const CellCost& cost, Use use) {
  return cost.has_channels() ? use(RootedGap{cost}) : use(PlainGap<CellCost::Rule::absolute>{cost});
}

// The same for labels too.
template <typename Use>
HWY_INLINE void with_norm_or_mismatch(const CellCost& cost, Use use) {
  return cost.rule == CellCost::Rule::mismatch ? use(PlainGap<CellCost::Rule::mismatch>{cost})
                                               : with_norm(cost, use);
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
