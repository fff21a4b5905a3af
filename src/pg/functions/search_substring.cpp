// dtw_substring and dtw_substring_approx.
#include "core/search/approx/approximate.hpp"
#include "pg/functions/search_site.hpp"

namespace timewarp::pg {

// dtw_substring(pattern, series, cutoff, metric, costs)
TIMEWARP_FUNCTION(dtw_substring) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  auto& site = site_state<SearchSite>(fcinfo);
  Searcher& searcher =
      site.searcher(PG_GETARG_DATUM(0), optional_arg(fcinfo, 3), optional_arg(fcinfo, 4));
  PG_RETURN_FLOAT8(searcher.best_distance(site.series(PG_GETARG_DATUM(1)),
                                          float8_arg(fcinfo, 2).value_or(kInfinity)));
}

// dtw_substring_approx(pattern, series, epsilon, metric, costs, seed)
TIMEWARP_FUNCTION(dtw_substring_approx) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  auto& site = site_state<SearchSite>(fcinfo);
  const Searcher& searcher = site.searcher(PG_GETARG_DATUM(0), optional_arg(fcinfo, 3),
                                           optional_arg(fcinfo, 4), Metric::absolute);
  PG_RETURN_FLOAT8(approximate_best_distance(searcher.pattern(), site.series(PG_GETARG_DATUM(1)),
                                             float8_arg(fcinfo, 2).value_or(0.5),
                                             int64_arg(fcinfo, 5).value_or(0)));
}

}  // namespace timewarp::pg
