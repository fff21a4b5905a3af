// The time and the value of a source's row, as a Reading.
#pragma once

#include <optional>

#include "core/time/resampler.hpp"
#include "pg/glue/datums.hpp"

extern "C" {
#include "access/attnum.h"
}

namespace timewarp::pg {

// Numbers come first.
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

bool is_number(ValueType type);

struct ValueColumn {
  AttrNumber number;
  ValueType type;
  std::int16_t length;
  bool by_value;
};

// One label, or a number for each channel. They are what a cast to text or float8 gives, and it
// raises an error if a series cannot hold them. The numbers go into `channels`. It may leave
// garbage in the current memory context, and a label lasts no longer than that.
Reading reading_of(Datum time, std::span<const ValueColumn> columns,
                   const std::function<Datum(int index)>& value_of, Vector<double>& channels);

}  // namespace timewarp::pg
