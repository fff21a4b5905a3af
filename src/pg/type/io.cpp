// Text and binary input and output of rleseries.
#include "core/series/binary.hpp"
#include "core/series/text_input.hpp"
#include "core/series/text_output.hpp"
#include "pg/glue/datums.hpp"
#include "pg/glue/repeated_call.hpp"
#include "pg/type/input.hpp"

extern "C" {
#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"
}

namespace timewarp::pg {
namespace {

// `recode` returns its argument if there is nothing to convert.
LabelConverter converter(char* (*recode)(const char*, int)) {
  return [recode](std::string_view label) {
    const char* text = server([&] { return recode(label.data(), static_cast<int>(label.size())); });
    return text == label.data() ? label : std::string_view(text);
  };
}

}  // namespace

TIMEWARP_FUNCTION(rleseries_in) {
  return unless_repeated(
      fcinfo, std::as_bytes(std::span(std::string_view(PG_GETARG_CSTRING(0)))), [&] {
        SeriesBuilder builder;
        warn_of(parse_series(PG_GETARG_CSTRING(0), builder, database_encoding()));
        return series_datum(builder);
      });
}

TIMEWARP_FUNCTION(rleseries_out) {
  const BorrowedSeries series(PG_GETARG_DATUM(0));
  PG_RETURN_CSTRING(
      collect_cstring([&](const Sink& sink) { print_series(series.view(), print_number, sink); }));
}

TIMEWARP_FUNCTION(rleseries_recv) {
  auto* const message = reinterpret_cast<StringInfo>(PG_GETARG_POINTER(0));
  SeriesBuilder builder;
  receive_series({message->data + message->cursor, message->data + message->len},
                 converter(pg_client_to_server), builder);
  message->cursor = message->len;
  return series_datum(builder);
}

TIMEWARP_FUNCTION(rleseries_send) {
  const BorrowedSeries series(PG_GETARG_DATUM(0));
  return collect_varlena(
      [&](const Sink& sink) { send_series(series.view(), converter(pg_server_to_client), sink); });
}

}  // namespace timewarp::pg
