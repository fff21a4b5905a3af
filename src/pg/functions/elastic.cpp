// The elastic distances other than dtw. Each ends with the arguments band and cutoff.
#include "core/nearest/prepared_elastic.hpp"
#include "pg/functions/distance_site.hpp"
#include "pg/glue/datums.hpp"

namespace timewarp::pg {
namespace {

// `Read` makes the measure from the arguments after the two series.
template <Elastic (*Read)(FunctionCallInfo)>
std::unique_ptr<PreparedDistance> prepare_elastic(FunctionCallInfo fcinfo,
                                                  const CostOptions& costs) {
  return std::make_unique<PreparedElastic>(Read(fcinfo), costs, int64_arg(fcinfo, PG_NARGS() - 2));
}

Elastic read_adtw(FunctionCallInfo fcinfo) { return Amerced{PG_GETARG_FLOAT8(2)}; }

Elastic read_open(FunctionCallInfo fcinfo) {
  const auto count = [&](int index) { return int64_arg(fcinfo, index).value_or(0); };
  return OpenEnds{.a_start = count(2), .a_end = count(3), .b_start = count(4), .b_end = count(5)};
}

Elastic read_normalized(FunctionCallInfo /*fcinfo*/) { return Normalized{}; }

Elastic read_msm(FunctionCallInfo fcinfo) {
  return MoveSplitMerge{float8_arg(fcinfo, 2).value_or(MoveSplitMerge().cost)};
}

Elastic read_twe(FunctionCallInfo fcinfo) {
  return TimeWarpEdit{.stiffness = float8_arg(fcinfo, 2).value_or(TimeWarpEdit().stiffness),
                      .penalty = float8_arg(fcinfo, 3).value_or(TimeWarpEdit().penalty)};
}

Elastic read_erp(FunctionCallInfo fcinfo) {
  return RealPenalty{float8_arg(fcinfo, 2).value_or(RealPenalty().gap)};
}

Elastic read_lcss(FunctionCallInfo fcinfo) {
  return CommonSubsequence{float8_arg(fcinfo, 2).value_or(CommonSubsequence().epsilon)};
}

Elastic read_frechet(FunctionCallInfo /*fcinfo*/) { return Frechet{}; }

}  // namespace

TIMEWARP_FUNCTION(adtw) {
  if (PG_ARGISNULL(2)) PG_RETURN_NULL();
  return call_distance(fcinfo, prepare_elastic<read_adtw>);
}

TIMEWARP_FUNCTION(dtw_open) { return call_distance(fcinfo, prepare_elastic<read_open>); }
TIMEWARP_FUNCTION(dtw_normalized) {
  return call_distance(fcinfo, prepare_elastic<read_normalized>);
}
TIMEWARP_FUNCTION(msm) { return call_distance(fcinfo, prepare_elastic<read_msm>); }
TIMEWARP_FUNCTION(twe) { return call_distance(fcinfo, prepare_elastic<read_twe>); }
TIMEWARP_FUNCTION(erp) { return call_distance(fcinfo, prepare_elastic<read_erp>); }
TIMEWARP_FUNCTION(lcss) { return call_distance(fcinfo, prepare_elastic<read_lcss>); }
TIMEWARP_FUNCTION(frechet) { return call_distance(fcinfo, prepare_elastic<read_frechet>); }

}  // namespace timewarp::pg
