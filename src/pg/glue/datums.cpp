#include "pg/glue/datums.hpp"

#include <cstring>

#include "core/runtime/error.hpp"

extern "C" {
#include "common/shortest_dec.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"
}

namespace timewarp::pg {
namespace {

varlena* raw(Datum datum) { return reinterpret_cast<varlena*>(DatumGetPointer(datum)); }

void require_fits_one_value(double bytes, std::string_view what) {
  if (bytes <= kMaxValueBytes) return;
  throw Error(ErrorCode::past_limit,
              std::string(what) + " would take at least " + describe_bytes(bytes) +
                  ", more than one value can hold (1 GB)",
              "Use rle_runs() or rle_slice() to read a long series.");
}

StringInfoData collect(int header, const std::function<void(const Sink&)>& produce) {
  StringInfoData buffer;
  server([&] {
    initStringInfo(&buffer);
    appendStringInfoSpaces(&buffer, header);
  });
  produce([&](std::string_view bytes) {
    require_fits_one_value(static_cast<double>(buffer.len + bytes.size()), "the result");
    server([&] { appendBinaryStringInfo(&buffer, bytes.data(), static_cast<int>(bytes.size())); });
  });
  return buffer;
}

}  // namespace

varlena* detoast(Datum datum) {
  if (!VARATT_IS_EXTENDED(raw(datum))) return raw(datum);
  return server([&] { return pg_detoast_datum(raw(datum)); });
}

std::string_view text_of(Datum datum) {
  const varlena* text =
      VARATT_IS_SHORT(raw(datum)) && !VARATT_IS_EXTERNAL(raw(datum)) ? raw(datum) : detoast(datum);
  return {VARDATA_ANY(text), VARSIZE_ANY_EXHDR(text)};
}

Header header_of(Datum datum) {
  constexpr int kSize = sizeof(Header) - VARHDRSZ;
  const varlena* start = raw(datum);
  if (VARATT_IS_EXTERNAL(start) || VARATT_IS_COMPRESSED(start)) {
    start = server([&] { return pg_detoast_datum_slice(raw(datum), 0, kSize); });
  }
  Header header{};
  std::memcpy(reinterpret_cast<char*>(&header) + VARHDRSZ, VARDATA_ANY(start),
              std::min<std::size_t>(kSize, VARSIZE_ANY_EXHDR(start)));
  require_valid(header);
  return header;
}

Datum series_datum(const SeriesBuilder& builder) {
  const std::size_t size = builder.stored_size();
  void* value = server([&] { return palloc(size); });
  builder.store({static_cast<std::byte*>(value), size});
  SET_VARSIZE(value, size);
  return PointerGetDatum(value);
}

Datum text_datum(std::string_view text) {
  require_fits_one_value(static_cast<double>(text.size()), "the text");
  return PointerGetDatum(
      server([&] { return cstring_to_text_with_len(text.data(), static_cast<int>(text.size())); }));
}

void require_result_size(double bytes, std::string_view what) {
  require_fits_one_value(bytes, what);
  require_memory(bytes, what);
}

char* collect_cstring(const std::function<void(const Sink&)>& produce) {
  return collect(0, produce).data;
}

Datum collect_varlena(const std::function<void(const Sink&)>& produce) {
  const StringInfoData buffer = collect(VARHDRSZ, produce);
  SET_VARSIZE(buffer.data, buffer.len);
  return PointerGetDatum(buffer.data);
}

int print_number(double value, char* out) { return double_to_shortest_decimal_bufn(value, out); }

}  // namespace timewarp::pg
