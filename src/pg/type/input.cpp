#include "pg/type/input.hpp"

#include <array>

#include "core/runtime/error.hpp"
#include "pg/glue/datums.hpp"

extern "C" {
#include "mb/pg_wchar.h"
#include "utils/array.h"
}

namespace timewarp::pg {
namespace {

std::int64_t count_characters(std::string_view text) {
  return server([&] { return pg_mbstrlen_with_len(text.data(), static_cast<int>(text.size())); });
}

void append_character(char32_t code_point, String& out) {
  std::array<unsigned char, MAX_UNICODE_EQUIVALENT_STRING + 1> bytes{};
  server([&] { pg_unicode_to_server(code_point, bytes.data()); });
  out += reinterpret_cast<const char*>(bytes.data());
}

}  // namespace

TextEncoding database_encoding() { return {count_characters, append_character}; }

void warn_of(const std::optional<LikelyMistake>& mistake) {
  if (!mistake) return;
  const std::string_view message = mistake->message;
  const std::string_view hint = mistake->hint;
  server([&] {
    ereport(WARNING, errcode(ERRCODE_WARNING),
            errmsg_internal("%.*s", static_cast<int>(message.size()), message.data()),
            errhint("%.*s", static_cast<int>(hint.size()), hint.data()));
  });
}

std::optional<std::span<const double>> channels_in(Datum array) {
  auto* const numbers = reinterpret_cast<ArrayType*>(detoast(array));
  if (ARR_NDIM(numbers) != 1) {
    throw Error(ErrorCode::bad_argument,
                "the channels of an element must be an array of one dimension, and not empty");
  }
  if (array_contains_nulls(numbers)) return std::nullopt;
  return std::span(reinterpret_cast<const double*>(ARR_DATA_PTR(numbers)), ARR_DIMS(numbers)[0]);
}

Datum aggregate_result(FunctionCallInfo fcinfo, const SeriesBuilder& builder) {
  const Datum series = series_datum(builder);
  if (builder.kind() != Kind::labels) return series;
  bool& has_warned = site_state<bool>(fcinfo);
  if (has_warned) return series;
  const std::optional<LikelyMistake> mistake = numbers_as_labels(series_of(series));
  has_warned = mistake.has_value();
  warn_of(mistake);
  return series;
}

}  // namespace timewarp::pg
