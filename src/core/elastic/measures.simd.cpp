#include "core/elastic/measures.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/elastic/measures.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/elastic/adtw-inl.hpp"
#include "core/elastic/erp-inl.hpp"
#include "core/elastic/frechet-inl.hpp"
#include "core/elastic/lcss-inl.hpp"
#include "core/elastic/msm-inl.hpp"
#include "core/elastic/normalized-inl.hpp"
#include "core/elastic/open-inl.hpp"
#include "core/elastic/twe-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

double visit_measure(const Elastic& measure, const ElasticPair& pair) {
  return std::visit([&](const auto& one) HWY_ATTR { return distance_by(one, pair); }, measure);
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(visit_measure);

double run_measure(const Elastic& measure, const ElasticPair& pair) {
  return HWY_DYNAMIC_DISPATCH(visit_measure)(measure, pair);
}

}  // namespace timewarp
#endif
