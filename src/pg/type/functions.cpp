// Functions that read, edit and transform a series.
#include <array>

#include "core/runtime/error.hpp"
#include "core/series/operations.hpp"
#include "core/series/summary.hpp"
#include "core/series/transforms.hpp"
#include "pg/glue/options.hpp"
#include "pg/glue/repeated_call.hpp"
#include "pg/glue/rows.hpp"
#include "pg/glue/site_cache.hpp"

extern "C" {
#include "mb/pg_wchar.h"
}

namespace timewarp::pg {
namespace {

class RunCursor final : public Cursor {
 public:
  explicit RunCursor(const Series& series) : series_(series), reader_(series) {
    require_one_channel(series.type(), "rle_runs");
  }

  bool next(Row& row) override {
    const std::optional<Run> run = reader_.next_run();
    if (!run) return false;
    row.values[0] = Int64GetDatum(position_);
    row.values[1] = Int64GetDatum(run->length);
    if (series_.kind() == Kind::numbers) {
      row.values[2] = Float8GetDatum(run->value);
      row.nulls[3] = true;
    } else {
      row.nulls[2] = true;
      row.values[3] = text_datum(series_.label_of(run->value));
    }
    position_ += run->length;
    return true;
  }

 private:
  Series series_;
  SeriesReader reader_;
  std::int64_t position_ = 1;
};

// Queries often read many places of one series.
template <typename Read>
Datum read_repeated_series(FunctionCallInfo fcinfo, Read read) {
  return with_site_cache<SeriesArgument>(
      fcinfo, [&](SeriesArgument& site) { return read(site.get(PG_GETARG_DATUM(0))); });
}

Datum joined(const Series& first, const Series& second) {
  SeriesBuilder builder;
  splice(first, first.length() + 1, 0, second, builder);
  return series_datum(builder);
}

// For the arguments (s, value, times). add(builder, times) adds the value, which is of `kind`.
template <typename Add>
Datum appended(FunctionCallInfo fcinfo, Kind kind, Add add) {
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  // Returning NULL would let an UPDATE with one missing reading wipe the series.
  if (PG_ARGISNULL(1)) {
    throw Error(ErrorCode::null_value, "NULL is not allowed in rleseries",
                "Skip the row, or fill in the missing value.");
  }
  const Series series = series_arg(fcinfo, 0);
  if (series.kind() == Kind::channels) {
    throw Error(ErrorCode::bad_argument, "cannot append a single value to several channels",
                "Use rle_extend(s, ARRAY[[x, y]]::rleseries).");
  }
  if (kind == Kind::numbers) require_kind(series, kind, "rle_append", "Use rle_append_label().");
  if (kind == Kind::labels) require_kind(series, kind, "rle_append_label", "Use rle_append().");
  SeriesBuilder builder;
  builder.reserve(series.run_count() + 1);
  builder.add_series(series);
  add(builder, int64_arg(fcinfo, 2).value_or(1));
  return series_datum(builder);
}

}  // namespace

TIMEWARP_FUNCTION(rle_length) { PG_RETURN_INT64(header_of(PG_GETARG_DATUM(0)).length); }

TIMEWARP_FUNCTION(rle_run_count) { PG_RETURN_INT64(header_of(PG_GETARG_DATUM(0)).run_count); }

TIMEWARP_FUNCTION(rle_runs) {
  return stream_rows(fcinfo, [&](NoSiteState& /*site*/) {
    return std::make_unique<RunCursor>(series_arg(fcinfo, 0));
  });
}

TIMEWARP_FUNCTION(rle_at) {
  return read_repeated_series(fcinfo, [&](const Series& series) -> Datum {
    require_kind(series, Kind::numbers, "rle_at", "Use rle_label_at().");
    const std::optional<double> element = element_at(series, PG_GETARG_INT64(1));
    if (!element) PG_RETURN_NULL();
    PG_RETURN_FLOAT8(*element);
  });
}

TIMEWARP_FUNCTION(rle_label_at) {
  return read_repeated_series(fcinfo, [&](const Series& series) -> Datum {
    require_one_channel(series.type(), "rle_label_at");
    require_kind(series, Kind::labels, "rle_label_at", "Use rle_at().");
    const std::optional<double> element = element_at(series, PG_GETARG_INT64(1));
    if (!element) PG_RETURN_NULL();
    return text_datum(series.label_of(*element));
  });
}

TIMEWARP_FUNCTION(rle_concat) { return joined(series_arg(fcinfo, 0), series_arg(fcinfo, 1)); }

TIMEWARP_FUNCTION(rle_extend) {
  const auto or_empty = [&](int index) {
    return PG_ARGISNULL(index) ? Series() : series_arg(fcinfo, index);
  };
  return joined(or_empty(0), or_empty(1));
}

TIMEWARP_FUNCTION(rle_append) {
  return appended(fcinfo, Kind::numbers, [&](SeriesBuilder& builder, std::int64_t times) {
    builder.add_number(PG_GETARG_FLOAT8(1), times);
  });
}

TIMEWARP_FUNCTION(rle_append_label) {
  return appended(fcinfo, Kind::labels, [&](SeriesBuilder& builder, std::int64_t times) {
    builder.add_label(text_of(PG_GETARG_DATUM(1)), times);
  });
}

TIMEWARP_FUNCTION(rle_slice) {
  using Site = std::pair<SeriesArgument, RepeatedCall>;
  return with_site_cache<Site>(fcinfo, [&](Site& site) {
    const Datum series = PG_GETARG_DATUM(0);
    return site.second.result(fcinfo, ArgumentKey::identity_of(series), [&] {
      SeriesBuilder builder;
      slice(site.first.get(series), PG_GETARG_INT64(1), PG_GETARG_INT64(2), builder);
      return series_datum(builder);
    });
  });
}

TIMEWARP_FUNCTION(rle_splice) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(3)) PG_RETURN_NULL();
  if (PG_ARGISNULL(1) || PG_ARGISNULL(2)) {
    throw Error(ErrorCode::null_value, "start_pos and count cannot be NULL");
  }
  SeriesBuilder builder;
  splice(series_arg(fcinfo, 0), PG_GETARG_INT64(1), PG_GETARG_INT64(2), series_arg(fcinfo, 3),
         builder);
  return series_datum(builder);
}

TIMEWARP_FUNCTION(rle_znorm) {
  return unless_repeated(fcinfo, [&] {
    SeriesBuilder builder;
    znormalize(series_arg(fcinfo, 0), builder);
    return series_datum(builder);
  });
}

TIMEWARP_FUNCTION(rle_derivative) {
  return unless_repeated(fcinfo, [&] {
    SeriesBuilder builder;
    differentiate(series_arg(fcinfo, 0), builder);
    return series_datum(builder);
  });
}

TIMEWARP_FUNCTION(rle_quantize) {
  return unless_repeated(fcinfo, [&] {
    SeriesBuilder builder;
    quantize(series_arg(fcinfo, 0), PG_GETARG_FLOAT8(1), builder);
    return series_datum(builder);
  });
}

TIMEWARP_FUNCTION(rle_sparkline) {
  constexpr int kDefaultWidth = 40;
  constexpr int kLevels = 8;
  constexpr std::array<std::string_view, kLevels> kBlocks{"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
  constexpr std::array<std::string_view, kLevels> kAscii{"_", ".", ":", "-", "=", "+", "*", "#"};
  if (PG_ARGISNULL(0)) PG_RETURN_NULL();
  const auto& marks = GetDatabaseEncoding() == PG_UTF8 ? kBlocks : kAscii;
  String line;
  for (const int level : sparkline_levels(series_arg(fcinfo, 0),
                                          int32_arg(fcinfo, 1).value_or(kDefaultWidth), kLevels)) {
    line += marks[level];
  }
  return text_datum(line);
}

}  // namespace timewarp::pg
