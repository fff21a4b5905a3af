// dtw_medoid, dtw_average and dtw_warp.
#include "core/groups/average.hpp"
#include "core/groups/medoid.hpp"
#include "core/nearest/prepared_dtw.hpp"
#include "pg/glue/group_state.hpp"
#include "pg/glue/options.hpp"

namespace timewarp::pg {
namespace {

struct GatheredRows {
  Vector<OwnedSeries> rows;
  bool has_band = false;  // which may be NULL
  std::optional<std::int64_t> band;
};

using GatheredState = GroupState<GatheredRows>;

Datum datum_of(const Series& series) {
  SeriesBuilder builder;
  builder.add_series(series);
  return series_datum(builder);
}

}  // namespace

TIMEWARP_FUNCTION(dtw_group_step) {
  const std::optional<std::int64_t> band = int64_arg(fcinfo, 2);
  require_band(band);
  const std::optional<Series> series =
      PG_ARGISNULL(1) ? std::nullopt : std::optional(series_arg(fcinfo, 1));
  GatheredState& state = GatheredState::made_for(fcinfo);
  state.change([&](GatheredRows& gathered) {
    if (gathered.has_band && gathered.band != band)
      throw Error(ErrorCode::bad_argument, "band must be the same in every row of a group");
    gathered.has_band = true;
    gathered.band = band;
    if (series) gathered.rows.emplace_back(*series);
  });
  PG_RETURN_POINTER(&state);
}

TIMEWARP_FUNCTION(dtw_medoid_final) {
  const GatheredRows& gathered = GatheredState::of(fcinfo)->value();
  if (gathered.rows.empty()) PG_RETURN_NULL();
  const Group group(gathered.rows);
  PreparedDtw distance({}, gathered.band);
  return datum_of(medoid_of(group.members(), distance).series);
}

TIMEWARP_FUNCTION(dtw_average_final) {
  const GatheredRows& gathered = GatheredState::of(fcinfo)->value();
  if (gathered.rows.empty()) PG_RETURN_NULL();
  return datum_of(average_of(Group(gathered.rows), gathered.band).view());
}

// dtw_warp(series, reference, band, metric)
TIMEWARP_FUNCTION(dtw_warp) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  return datum_of(warp(series_arg(fcinfo, 0), series_arg(fcinfo, 1), int64_arg(fcinfo, 2),
                       EnumArgument<Metric>().get(optional_arg(fcinfo, 3), kMetricLabels))
                      .view());
}

}  // namespace timewarp::pg
