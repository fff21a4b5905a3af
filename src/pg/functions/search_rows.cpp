// kdtw_search and dtw_search.
#include <array>

#include "core/search/best_matches.hpp"
#include "core/search/end_ranges.hpp"
#include "pg/functions/match_rows.hpp"
#include "pg/functions/search_site.hpp"

namespace timewarp::pg {
namespace {

constexpr std::array<std::string_view, 5> kSearchMethodLabels{"auto", "dense", "blocks", "runs",
                                                              "linear"};

struct EndSearchSite : SearchSite {
  EnumArgument<SearchMethod> method;
};

}  // namespace

// kdtw_search(pattern, series, k, metric, costs, method)
TIMEWARP_FUNCTION(kdtw_search) {
  return stream_rows<EndSearchSite>(fcinfo, [&](EndSearchSite& site) -> std::unique_ptr<Cursor> {
    if (PG_ARGISNULL(0) || PG_ARGISNULL(1) || PG_ARGISNULL(2)) return nullptr;
    Searcher& searcher =
        site.searcher(PG_GETARG_DATUM(0), optional_arg(fcinfo, 3), optional_arg(fcinfo, 4));
    const SearchMethod method = site.method.get(optional_arg(fcinfo, 5), kSearchMethodLabels)
                                    .value_or(SearchMethod::automatic);
    return std::make_unique<FoundCursor<EndRanges>>(searcher, site.series(PG_GETARG_DATUM(1)),
                                                    PG_GETARG_FLOAT8(2), method);
  });
}

// dtw_search(pattern, series, top, cutoff, metric, costs)
TIMEWARP_FUNCTION(dtw_search) {
  return stream_rows<SearchSite>(fcinfo, [&](SearchSite& site) -> std::unique_ptr<Cursor> {
    if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return nullptr;
    Searcher& searcher =
        site.searcher(PG_GETARG_DATUM(0), optional_arg(fcinfo, 4), optional_arg(fcinfo, 5));
    const MatchQuota quota = MatchQuota::of(int32_arg(fcinfo, 2), float8_arg(fcinfo, 3));
    return std::make_unique<FoundCursor<BestMatches>>(searcher, site.series(PG_GETARG_DATUM(1)),
                                                      quota);
  });
}

}  // namespace timewarp::pg
