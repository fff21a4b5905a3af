// kdtw_search, dtw_search and dtw_shape_search.
#include <array>

#include "core/search/best_matches.hpp"
#include "core/search/end_ranges.hpp"
#include "core/shape/shape_search.hpp"
#include "pg/functions/search_site.hpp"
#include "pg/glue/rows.hpp"

namespace timewarp::pg {
namespace {

constexpr std::array<std::string_view, 5> kSearchMethodLabels{"auto", "dense", "blocks", "runs",
                                                              "linear"};

void set_found_row(Row& row, std::int64_t first, std::int64_t last, double distance) {
  row.values[0] = Int64GetDatum(first + 1);
  row.values[1] = Int64GetDatum(last + 1);
  row.values[2] = Float8GetDatum(distance);
}

// Any source whose next() gives two positions and a distance.
template <typename Source>
class FoundCursor final : public Cursor {
 public:
  template <typename... Arguments>
  explicit FoundCursor(Arguments&&... arguments) : source_(std::forward<Arguments>(arguments)...) {}

  bool next(Row& row) override {
    const auto found = source_.next();
    if (!found) return false;
    const auto& [first, last, distance] = *found;
    set_found_row(row, first, last, distance);
    return true;
  }

 private:
  Source source_;
};

class MatchList {
 public:
  explicit MatchList(Vector<Match> matches) : matches_(std::move(matches)) {}

  std::optional<Match> next() {
    return given_ < matches_.size() ? std::optional(matches_[given_++]) : std::nullopt;
  }

 private:
  Vector<Match> matches_;
  std::size_t given_ = 0;
};

struct EndSearchSite : SearchSite {
  EnumArgument<SearchMethod> method;
};

struct ShapeSite {
  ArgumentKey pattern_key;
  std::optional<std::int64_t> band;
  std::optional<ShapeSearcher> searcher;
  SeriesArgument series;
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

}  // namespace timewarp::pg
