// dtw_substring and dtw_substring_approx.
#include "core/search/approx/approximate.hpp"
#include "core/search/prepared_substring.hpp"
#include "pg/functions/distance_site.hpp"
#include "pg/functions/search_site.hpp"
#include "pg/glue/site_cache.hpp"

namespace timewarp::pg {
namespace {

std::unique_ptr<PreparedDistance> prepare_substring(FunctionCallInfo /*fcinfo*/,
                                                    const CostOptions& costs) {
  return std::make_unique<PreparedSubstring>(costs);
}

}  // namespace

// dtw_substring(pattern, series, cutoff, metric, costs)
TIMEWARP_FUNCTION(dtw_substring) { return call_distance(fcinfo, prepare_substring); }

// dtw_substring_approx(pattern, series, epsilon, metric, costs, seed)
TIMEWARP_FUNCTION(dtw_substring_approx) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  return with_site_cache<SearchSite>(fcinfo, [&](SearchSite& site) -> Datum {
    const Searcher& searcher = site.searcher(PG_GETARG_DATUM(0), optional_arg(fcinfo, 3),
                                             optional_arg(fcinfo, 4), Metric::absolute);
    PG_RETURN_FLOAT8(approximate_best_distance(searcher.pattern(), site.series(PG_GETARG_DATUM(1)),
                                               float8_arg(fcinfo, 2).value_or(0.5),
                                               int64_arg(fcinfo, 5).value_or(0)));
  });
}

}  // namespace timewarp::pg
