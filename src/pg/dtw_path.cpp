// dtw_path.
#include "core/dtw/path.hpp"
#include "pg/options.hpp"
#include "pg/rows.hpp"

namespace timewarp::pg {
namespace {

class PathCursor final : public Cursor {
 public:
  explicit PathCursor(std::unique_ptr<Path> path) : path_(std::move(path)) {}

  bool next(Row& row) override {
    const std::optional<PathStep> step = path_->next();
    if (!step) return false;
    row.values[0] = Int64GetDatum(step->i + 1);
    row.values[1] = Int64GetDatum(step->j + 1);
    row.values[2] = Float8GetDatum(step->cost);
    return true;
  }

 private:
  std::unique_ptr<Path> path_;
};

}  // namespace

// dtw_path(a, b, band, metric, costs)
TIMEWARP_FUNCTION(dtw_path) {
  return stream_rows<ScoringArguments>(
      fcinfo, [&](ScoringArguments& site) -> std::unique_ptr<Cursor> {
        if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return nullptr;
        const Series a = series_arg(fcinfo, 0);
        const Scoring& scoring = site.get(a, optional_arg(fcinfo, 3), optional_arg(fcinfo, 4));
        return std::make_unique<PathCursor>(
            timewarp::dtw_path(scoring, a, series_arg(fcinfo, 1), int64_arg(fcinfo, 2)));
      });
}

}  // namespace timewarp::pg
