// dtw_sliding.
#include "core/sliding/sliding.hpp"

#include "pg/glue/options.hpp"
#include "pg/glue/rows.hpp"

namespace timewarp::pg {
namespace {

class WindowCursor final : public Cursor {
 public:
  WindowCursor(const Scoring& scoring, const Series& pattern, const Series& series,
               std::optional<std::int64_t> width)
      : windows_(scoring, pattern, series, width) {}

  bool next(Row& row) override {
    const std::optional<double> distance = windows_.next();
    if (!distance) return false;
    row.values[0] = Int64GetDatum(++position_);
    row.values[1] = Float8GetDatum(*distance);
    return true;
  }

 private:
  SlidingWindows windows_;
  std::int64_t position_ = 0;
};

}  // namespace

// dtw_sliding(pattern, series, width, metric, costs)
TIMEWARP_FUNCTION(dtw_sliding) {
  return stream_rows<ScoringArguments>(
      fcinfo, [&](ScoringArguments& site) -> std::unique_ptr<Cursor> {
        if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return nullptr;
        const Series pattern = series_arg(fcinfo, 0);
        const Scoring& scoring =
            site.get(pattern, optional_arg(fcinfo, 3), optional_arg(fcinfo, 4));
        return std::make_unique<WindowCursor>(scoring, pattern, series_arg(fcinfo, 1),
                                              int64_arg(fcinfo, 2));
      });
}

}  // namespace timewarp::pg
