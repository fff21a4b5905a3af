// The time and the value of a source's row, as a Reading.
#pragma once

#include <optional>

#include "core/time/resampler.hpp"
#include "pg/glue/datums.hpp"

namespace timewarp::pg {

enum class ValueType : std::uint8_t {
  int2,
  int4,
  int8,
  float4,
  float8,
  numeric,
  text,
  padded_text,
  boolean,
  enumeration
};

// A domain counts as its base type.
bool is_time_type(Oid type);
std::optional<ValueType> value_type_of(Oid type);

// Raises an error if a rollup cannot take this time.
Time checked_time(Datum time);

// The value is what a cast to float8 or text gives. Raises an error if a series cannot hold it.
// It may leave garbage in the current memory context, and a label lasts no longer than that.
Reading reading_of(Datum time, Datum value, ValueType type);

}  // namespace timewarp::pg
