// dtw_find and dtw_find_distance.
#include <utility>

#include "core/find/finder.hpp"
#include "pg/functions/distance_site.hpp"
#include "pg/functions/match_rows.hpp"
#include "pg/glue/options.hpp"

namespace timewarp::pg {
namespace {

int stretch_arg(FunctionCallInfo fcinfo) { return int32_arg(fcinfo, 2).value_or(kDefaultStretch); }

class FindSite {
 public:
  Finder& finder(FunctionCallInfo fcinfo) {
    // After an error below, the site starts afresh.
    std::unique_ptr<Finder> finder = std::move(finder_);
    const bool new_pattern = pattern_key_.refresh(PG_GETARG_DATUM(0), [] {});
    const bool new_costs = costs_.refresh(optional_arg(fcinfo, 5), optional_arg(fcinfo, 6));
    const bool new_stretch = std::exchange(stretch_, stretch_arg(fcinfo)) != stretch_arg(fcinfo);
    if (!finder || new_pattern || new_costs || new_stretch) {
      finder = std::make_unique<Finder>(costs_.options(), stretch_);
      finder->set_query(series_arg(fcinfo, 0));
    }
    finder_ = std::move(finder);
    return *finder_;
  }

  Series series(Datum datum) { return series_.get(datum); }

 private:
  ArgumentKey pattern_key_;
  CostArguments costs_;
  int stretch_ = kDefaultStretch;
  std::unique_ptr<Finder> finder_;
  SeriesArgument series_;
};

std::unique_ptr<PreparedDistance> prepare_find(FunctionCallInfo fcinfo, const CostOptions& costs) {
  return std::make_unique<Finder>(costs, stretch_arg(fcinfo));
}

}  // namespace

// dtw_find(pattern, series, stretch, top, cutoff, metric, costs, overlap)
TIMEWARP_FUNCTION(dtw_find) {
  return stream_rows<FindSite>(fcinfo, [&](FindSite& site) -> std::unique_ptr<Cursor> {
    if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return nullptr;
    Finder& finder = site.finder(fcinfo);
    const MatchQuota quota = MatchQuota::of(int32_arg(fcinfo, 3), float8_arg(fcinfo, 4));
    return std::make_unique<FoundCursor<MatchList>>(finder.find(
        site.series(PG_GETARG_DATUM(1)), quota, float8_arg(fcinfo, 7).value_or(kDefaultOverlap)));
  });
}

// dtw_find_distance(pattern, series, stretch, cutoff, metric, costs)
TIMEWARP_FUNCTION(dtw_find_distance) { return call_distance(fcinfo, prepare_find); }

}  // namespace timewarp::pg
