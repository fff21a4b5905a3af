// dtw and the <-> operator.
#include "pg/dtw.hpp"

#include <array>

#include "pg/options.hpp"

namespace timewarp::pg {
namespace {

constexpr std::array<std::string_view, 4> kMethodLabels{"auto", "dense", "borders", "runs"};

struct DtwSite {
  SeriesArgument a;
  SeriesArgument b;
  ScoringArguments scoring;
  EnumArgument<DtwMethod> method;
  Cascade cascade;
};

}  // namespace

// dtw(a, b, band, metric, cutoff, costs, method); the operator passes only a and b.
TIMEWARP_FUNCTION(dtw) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  auto& site = site_state<DtwSite>(fcinfo);
  const Series a = site.a.get(PG_GETARG_DATUM(0));
  const Series b = site.b.get(PG_GETARG_DATUM(1));
  DtwOptions options;
  std::optional<Datum> metric;
  std::optional<Datum> costs;
  if (PG_NARGS() > 2) {
    options.band = int64_arg(fcinfo, 2);
    metric = optional_arg(fcinfo, 3);
    options.cutoff = float8_arg(fcinfo, 4).value_or(kInfinity);
    costs = optional_arg(fcinfo, 5);
    options.method =
        site.method.get(optional_arg(fcinfo, 6), kMethodLabels).value_or(DtwMethod::automatic);
  }
  PG_RETURN_FLOAT8(site.cascade.distance(site.scoring.get(a, metric, costs), a, b, options));
}

Stage last_stage(const FmgrInfo& site) {
  if (site.fn_addr != dtw || site.fn_extra == nullptr) return Stage::table;
  return static_cast<const DtwSite*>(site.fn_extra)->cascade.last_stage();
}

}  // namespace timewarp::pg
