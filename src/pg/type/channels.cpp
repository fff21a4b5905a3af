// rle_zip, rle_channel and rle_channel_count.
#include "core/series/channels.hpp"

#include "core/runtime/error.hpp"
#include "pg/glue/datums.hpp"
#include "pg/glue/repeated_call.hpp"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/array.h"
}

namespace timewarp::pg {

TIMEWARP_FUNCTION(rle_zip) {
  auto* const array = reinterpret_cast<ArrayType*>(detoast(PG_GETARG_DATUM(0)));
  if (array_contains_nulls(array)) PG_RETURN_NULL();
  require_channel_count(server([&] { return ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array)); }));
  Datum* items = nullptr;
  int count = 0;
  server([&] {
    deconstruct_array(array, ARR_ELEMTYPE(array), /*elmlen=*/-1, /*elmbyval=*/false,
                      TYPALIGN_DOUBLE, &items, nullptr, &count);
  });
  Vector<Series> parts;
  for (const Datum item : std::span(items, count)) parts.push_back(series_of(item));
  SeriesBuilder builder;
  zip(parts, builder);
  return series_datum(builder);
}

TIMEWARP_FUNCTION(rle_channel) {
  return unless_repeated(fcinfo, [&] {
    const Series series = series_arg(fcinfo, 0);
    const int channel = PG_GETARG_INT32(1);
    // The empty series stands with any other, so it has every channel.
    const int count = series.empty() ? kMaxChannels : series.channels();
    if (channel < 1 || channel > count) {
      throw Error(
          ErrorCode::bad_argument,
          "channel " + std::to_string(channel) + " is outside 1 to " + std::to_string(count),
          "rle_channel_count() gives the number of channels.");
    }
    SeriesBuilder builder;
    if (!series.empty()) builder.add_series(channel_of(series, channel - 1).view());
    return series_datum(builder);
  });
}

TIMEWARP_FUNCTION(rle_channel_count) { PG_RETURN_INT32(header_of(PG_GETARG_DATUM(0)).channels); }

}  // namespace timewarp::pg
