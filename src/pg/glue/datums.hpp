// Datums to core values and back. Everything here may throw, so call it under guard().
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "core/series/builder.hpp"
#include "core/series/sink.hpp"
#include "pg/glue/boundary.hpp"

namespace timewarp::pg {

// A value that is whole, aligned and has a 4-byte header: the datum itself, or a copy in the
// current memory context.
varlena* detoast(Datum datum);

inline std::span<const std::byte> bytes_of(const varlena* value) {
  return {reinterpret_cast<const std::byte*>(value), VARSIZE_ANY(value)};
}

// The view lasts as long as both the datum and the current memory context.
inline Series series_of(Datum datum) { return Series(bytes_of(detoast(datum))); }
std::string_view text_of(Datum datum);

// Detoasts for as long as it lives. Sorts and index scans do not reset memory between calls.
class BorrowedSeries {
 public:
  explicit BorrowedSeries(Datum datum) : datum_(datum), value_(detoast(datum)) {}
  ~BorrowedSeries() {
    if (PointerGetDatum(value_) != datum_) pfree(value_);
  }
  BorrowedSeries(const BorrowedSeries&) = delete;
  BorrowedSeries& operator=(const BorrowedSeries&) = delete;

  [[nodiscard]] Series view() const { return Series(bytes_of(value_)); }

 private:
  Datum datum_;
  varlena* value_;
};

// The header of a stored series, fetching no more of a TOASTed one than that.
Header header_of(Datum datum);

Datum series_datum(const SeriesBuilder& builder);
Datum text_datum(std::string_view text);

// Raises past_limit unless a result of this size fits in one value and in the budget.
void require_result_size(double bytes, std::string_view what);

// The bytes that `produce` writes, as a cstring or as a text or bytea.
char* collect_cstring(const std::function<void(const Sink&)>& produce);
Datum collect_varlena(const std::function<void(const Sink&)>& produce);

// The server's shortest form, whatever extra_float_digits says.
int print_number(double value, char* out);

// An argument is absent if it is NULL, or if the call has fewer.
inline std::optional<Datum> optional_arg(FunctionCallInfo fcinfo, int index) {
  const bool given = index >= 0 && index < PG_NARGS() && !PG_ARGISNULL(index);
  return given ? std::optional(PG_GETARG_DATUM(index)) : std::nullopt;
}
inline std::optional<std::int64_t> int64_arg(FunctionCallInfo fcinfo, int index) {
  if (!optional_arg(fcinfo, index)) return std::nullopt;
  return PG_GETARG_INT64(index);
}
inline std::optional<std::int32_t> int32_arg(FunctionCallInfo fcinfo, int index) {
  if (!optional_arg(fcinfo, index)) return std::nullopt;
  return PG_GETARG_INT32(index);
}
inline std::optional<double> float8_arg(FunctionCallInfo fcinfo, int index) {
  if (!optional_arg(fcinfo, index)) return std::nullopt;
  return PG_GETARG_FLOAT8(index);
}
inline Series series_arg(FunctionCallInfo fcinfo, int index) {
  return series_of(PG_GETARG_DATUM(index));
}

}  // namespace timewarp::pg
