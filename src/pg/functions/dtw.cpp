// dtw and the <-> operator.
#include <array>

#include "core/nearest/prepared_dtw.hpp"
#include "pg/functions/distance_site.hpp"
#include "pg/glue/options.hpp"

namespace timewarp::pg {
namespace {

constexpr std::array<std::string_view, 4> kMethodLabels{"auto", "dense", "borders", "runs"};

std::unique_ptr<PreparedDistance> prepare_dtw(FunctionCallInfo fcinfo, const CostOptions& costs) {
  const std::optional<DtwMethod> method =
      EnumArgument<DtwMethod>().get(optional_arg(fcinfo, 6), kMethodLabels);
  return std::make_unique<PreparedDtw>(costs, int64_arg(fcinfo, 2),
                                       method.value_or(DtwMethod::automatic));
}

}  // namespace

// dtw(a, b, band, metric, cutoff, costs, method); the operator passes only a and b.
TIMEWARP_FUNCTION(dtw) { return call_distance(fcinfo, prepare_dtw); }

}  // namespace timewarp::pg
