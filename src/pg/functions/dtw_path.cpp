// dtw_path, dtw_segments and dtw_svg.
#include "core/dtw/distance.hpp"
#include "core/dtw/segments.hpp"
#include "core/dtw/svg.hpp"
#include "pg/glue/options.hpp"
#include "pg/glue/rows.hpp"
#include "pg/glue/site_cache.hpp"

extern "C" {
#include "mb/pg_wchar.h"
}

namespace timewarp::pg {
namespace {

class PathCursor final : public Cursor {
 public:
  explicit PathCursor(std::unique_ptr<Alignment> path) : path_(std::move(path)) {}

  bool next(Row& row) override {
    const std::optional<PathStep> step = path_->next();
    if (!step) return false;
    row.values[0] = Int64GetDatum(step->i + 1);
    row.values[1] = Int64GetDatum(step->j + 1);
    row.values[2] = Float8GetDatum(step->cost);
    return true;
  }

 private:
  std::unique_ptr<Alignment> path_;
};

class SegmentCursor final : public Cursor {
 public:
  explicit SegmentCursor(Segments segments) : segments_(std::move(segments)) {}

  bool next(Row& row) override {
    const std::optional<Segment> segment = segments_.next();
    if (!segment) return false;
    row.values[0] = Int64GetDatum(segment->a_from + 1);
    row.values[1] = Int64GetDatum(segment->a_to + 1);
    row.values[2] = Int64GetDatum(segment->b_from + 1);
    row.values[3] = Int64GetDatum(segment->b_to + 1);
    row.values[4] = Float8GetDatum(segment->cost);
    return true;
  }

 private:
  Segments segments_;
};

// For the arguments (a, b, band, metric, costs).
std::unique_ptr<Alignment> open_path(FunctionCallInfo fcinfo, ScoringArguments& site,
                                     const Series& a, const Series& b) {
  const Scoring& scoring = site.get(a, optional_arg(fcinfo, 3), optional_arg(fcinfo, 4));
  return timewarp::dtw_path(scoring, a, b, int64_arg(fcinfo, 2));
}

char32_t take_code_point(std::string_view& text) {
  const int encoding = GetDatabaseEncoding();
  const std::string_view character = text.substr(0, pg_encoding_mblen(encoding, text.data()));
  text.remove_prefix(character.size());
  // Such a database does not say what its other bytes mean.
  if (encoding == PG_SQL_ASCII && IS_HIGHBIT_SET(character[0])) return U'?';
  return server([&] {
    return utf8_to_unicode(reinterpret_cast<const unsigned char*>(
        pg_server_to_any(character.data(), static_cast<int>(character.size()), PG_UTF8)));
  });
}

}  // namespace

TIMEWARP_FUNCTION(dtw_path) {
  return stream_rows<ScoringArguments>(
      fcinfo, [&](ScoringArguments& site) -> std::unique_ptr<Cursor> {
        if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return nullptr;
        return std::make_unique<PathCursor>(
            open_path(fcinfo, site, series_arg(fcinfo, 0), series_arg(fcinfo, 1)));
      });
}

TIMEWARP_FUNCTION(dtw_segments) {
  return stream_rows<ScoringArguments>(
      fcinfo, [&](ScoringArguments& site) -> std::unique_ptr<Cursor> {
        if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return nullptr;
        const Series a = series_arg(fcinfo, 0);
        const Series b = series_arg(fcinfo, 1);
        return std::make_unique<SegmentCursor>(Segments(open_path(fcinfo, site, a, b), a, b));
      });
}

TIMEWARP_FUNCTION(dtw_svg) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  const Series a = series_arg(fcinfo, 0);
  const Series b = series_arg(fcinfo, 1);
  return with_site_cache<ScoringArguments>(fcinfo, [&](ScoringArguments& site) {
    const Scoring& scoring = site.get(a, optional_arg(fcinfo, 3), optional_arg(fcinfo, 4));
    const std::unique_ptr<Alignment> path = timewarp::dtw_path(scoring, a, b, int64_arg(fcinfo, 2));
    return text_datum(alignment_svg(scoring, a, b, *path, take_code_point));
  });
}

}  // namespace timewarp::pg
