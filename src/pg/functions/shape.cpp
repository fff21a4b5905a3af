// dtw_shape_search and dtw_shape_distance.
#include "core/shape/prepared_shape.hpp"
#include "pg/functions/distance_site.hpp"
#include "pg/functions/match_rows.hpp"
#include "pg/glue/options.hpp"

namespace timewarp::pg {
namespace {

struct ShapeSite {
  ArgumentKey pattern_key;
  std::optional<std::int64_t> band;
  std::optional<ShapeSearcher> searcher;
  SeriesArgument series;
};

std::unique_ptr<PreparedDistance> prepare_shape(FunctionCallInfo fcinfo,
                                                const CostOptions& /*costs*/) {
  return std::make_unique<PreparedShape>(int64_arg(fcinfo, 2));
}

}  // namespace

// dtw_shape_search(pattern, series, band, top, cutoff)
TIMEWARP_FUNCTION(dtw_shape_search) {
  return stream_rows<ShapeSite>(fcinfo, [&](ShapeSite& site) -> std::unique_ptr<Cursor> {
    if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return nullptr;
    site.pattern_key.refresh(PG_GETARG_DATUM(0), [&] { site.searcher.reset(); });
    const std::optional<std::int64_t> band = int64_arg(fcinfo, 2);
    if (std::exchange(site.band, band) != band) site.searcher.reset();
    if (!site.searcher) site.searcher.emplace(series_arg(fcinfo, 0), band);
    const MatchQuota quota = MatchQuota::of(int32_arg(fcinfo, 3), float8_arg(fcinfo, 4));
    return std::make_unique<FoundCursor<MatchList>>(
        site.searcher->search(site.series.get(PG_GETARG_DATUM(1)), quota));
  });
}

// dtw_shape_distance(pattern, series, band, cutoff)
TIMEWARP_FUNCTION(dtw_shape_distance) { return call_distance(fcinfo, prepare_shape); }

}  // namespace timewarp::pg
