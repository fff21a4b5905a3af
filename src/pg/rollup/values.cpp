#include "pg/rollup/values.hpp"

#include "core/rollup/spans.hpp"
#include "core/runtime/error.hpp"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
}

namespace timewarp::pg {
namespace {

std::optional<double> number_in(Datum value, ValueType type) {
  switch (type) {
    case ValueType::int2:
      return DatumGetInt16(value);
    case ValueType::int4:
      return DatumGetInt32(value);
    case ValueType::int8:
      return static_cast<double>(DatumGetInt64(value));
    case ValueType::float4:
      return DatumGetFloat4(value);
    case ValueType::float8:
      return DatumGetFloat8(value);
    case ValueType::numeric:
      return server(
          [&] { return DatumGetFloat8(DirectFunctionCall1(numeric_float8_no_overflow, value)); });
    default:
      return std::nullopt;
  }
}

std::string_view label_in(Datum value, ValueType type) {
  if (type == ValueType::boolean) return DatumGetBool(value) ? "true" : "false";
  if (type == ValueType::enumeration) {
    return server([&] { return DatumGetCString(DirectFunctionCall1(enum_out, value)); });
  }
  const varlena* const text = server([&] { return PG_DETOAST_DATUM_PACKED(value); });
  const std::string_view label(VARDATA_ANY(text), VARSIZE_ANY_EXHDR(text));
  return type == ValueType::padded_text ? label.substr(0, label.find_last_not_of(' ') + 1) : label;
}

}  // namespace

bool is_time_type(Oid type) {
  return server([&] { return getBaseType(type); }) == TIMESTAMPTZOID;
}

std::optional<ValueType> value_type_of(Oid type) {
  const Oid base = server([&] { return getBaseType(type); });
  switch (base) {
    case INT2OID:
      return ValueType::int2;
    case INT4OID:
      return ValueType::int4;
    case INT8OID:
      return ValueType::int8;
    case FLOAT4OID:
      return ValueType::float4;
    case FLOAT8OID:
      return ValueType::float8;
    case NUMERICOID:
      return ValueType::numeric;
    case TEXTOID:
    case VARCHAROID:
      return ValueType::text;
    case BPCHAROID:
      return ValueType::padded_text;
    case BOOLOID:
      return ValueType::boolean;
    default:
      if (server([&] { return type_is_enum(base); })) return ValueType::enumeration;
      return std::nullopt;
  }
}

Time checked_time(Datum time) {
  const Time given = DatumGetInt64(time);
  if (given >= kRollupTimes.start && given < kRollupTimes.end) return given;
  throw Error(ErrorCode::bad_argument,
              given == kBeforeAll || given == kAfterAll
                  ? "the time of a reading cannot be infinite"
                  : "the time of a reading is too far in the past or the future",
              "A row whose time is NULL is left out.");
}

bool is_number(ValueType type) { return type <= ValueType::numeric; }

Reading reading_of(Datum time, std::span<const ValueColumn> columns,
                   const std::function<Datum(int index)>& value_of, Vector<double>& channels) {
  Reading reading{checked_time(time)};
  if (!is_number(columns[0].type)) {
    require_element(reading.label = label_in(value_of(0), columns[0].type));
    return reading;
  }
  channels.clear();
  for (int index = 0; index < std::ssize(columns); ++index) {
    channels.push_back(number_in(value_of(index), columns[index].type).value());
  }
  require_element(reading.numbers = channels);
  return reading;
}

}  // namespace timewarp::pg
