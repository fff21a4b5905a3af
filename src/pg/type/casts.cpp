// Conversions between rleseries and arrays or text.
#include <array>
#include <cstring>

#include "core/runtime/error.hpp"
#include "core/series/operations.hpp"
#include "pg/glue/datums.hpp"
#include "pg/glue/repeated_call.hpp"
#include "pg/type/input.hpp"

extern "C" {
#include "access/tupmacs.h"
#include "catalog/pg_type.h"
#include "mb/pg_wchar.h"
#include "utils/array.h"
#include "utils/fmgrprotos.h"
#include "utils/memutils.h"
}

namespace timewarp::pg {
namespace {

// Takes numbers one at a time, and adds an element for every `channels` of them.
class ElementFiller {
 public:
  ElementFiller(int channels, SeriesBuilder& out) : channels_(channels), out_(out) {}

  void add(double number) {
    if (channels_ == 1) return out_.add_number(number);
    element_.push_back(number);
    if (std::ssize(element_) < channels_) return;
    out_.add_vector(element_);
    element_.clear();
  }

 private:
  int channels_;
  SeriesBuilder& out_;
  Vector<double> element_;
};

template <typename Number>
void add_numbers(ArrayType* array, int count, ElementFiller& filler) {
  for (const Number number : std::span(reinterpret_cast<Number*>(ARR_DATA_PTR(array)), count)) {
    filler.add(static_cast<double>(number));
  }
}

template <typename Visit>
void for_each_varlena(ArrayType* array, int count, Visit visit) {
  const char* item = ARR_DATA_PTR(array);
  for (int index = 0; index < count; ++index, item += INTALIGN(VARSIZE_ANY(item))) {
    visit(PointerGetDatum(item));
  }
}

void add_numerics(ArrayType* array, int count, ElementFiller& filler) {
  ScratchContext scratch;
  for_each_varlena(array, count, [&](Datum numeric) {
    filler.add(
        scratch.run([&] { return DatumGetFloat8(DirectFunctionCall1(numeric_float8, numeric)); }));
    tick(64);
  });
}

// An array with room for `data_bytes` of items. It has a second dimension for several channels.
ArrayType* new_array(Oid type, const Series& series, double data_bytes) {
  if (series.empty()) return server([&] { return construct_empty_array(type); });
  require_result_size(data_bytes, "the array");
  const int dimensions = series.kind() == Kind::channels ? 2 : 1;
  const std::size_t size = ARR_OVERHEAD_NONULLS(dimensions) + static_cast<std::size_t>(data_bytes);
  auto* const array = static_cast<ArrayType*>(server([&] { return palloc(size); }));
  std::memset(array, 0, ARR_OVERHEAD_NONULLS(dimensions));
  SET_VARSIZE(array, size);
  array->ndim = dimensions;
  array->elemtype = type;
  std::copy_n(std::array{static_cast<int>(series.length()), series.channels()}.begin(), dimensions,
              ARR_DIMS(array));
  std::fill_n(ARR_LBOUND(array), dimensions, 1);
  return array;
}

// All numbers of a series, each as convert(number).
template <typename Convert>
ArrayType* number_array(Oid type, const Series& series, Convert convert) {
  using Number = decltype(convert(0.0));
  const int channels = series.channels();
  ArrayType* const array =
      new_array(type, series, static_cast<double>(series.length() * channels) * sizeof(Number));
  auto* item = reinterpret_cast<Number*>(ARR_DATA_PTR(array));
  for_each_run(series, [&](const Run& run) {
    for (int channel = 0; channel < channels; ++channel)
      *item++ = convert(series.number_of(run.value, channel));
    for (std::int64_t left = (run.length - 1) * channels; left > 0; --left, ++item, tick())
      *item = item[-channels];
    tick(channels);
  });
  return array;
}

// The bytes of all elements, when a label of n bytes takes size_of(n).
template <typename SizeOf>
double expanded_size(const Series& series, SizeOf size_of) {
  double bytes = 0;
  for_each_run(series, [&](const Run& run) {
    bytes += static_cast<double>(size_of(series.label_of(run.value).size())) *
             static_cast<double>(run.length);
  });
  return bytes;
}

template <typename Visit>
void for_each_label(const Series& series, Visit visit) {
  for_each_run(series, [&](const Run& run) {
    const std::string_view label = series.label_of(run.value);
    for (std::int64_t copy = 0; copy < run.length; ++copy) {
      visit(label);
      tick(4 + std::ssize(label));
    }
  });
}

Datum series_of_array(Datum datum) {
  auto* const array = reinterpret_cast<ArrayType*>(detoast(datum));
  const bool has_labels = ARR_ELEMTYPE(array) == TEXTOID || ARR_ELEMTYPE(array) == VARCHAROID;
  if (ARR_NDIM(array) > (has_labels ? 1 : 2)) {
    throw Error(ErrorCode::bad_argument,
                std::string(has_labels ? "array of labels must have one dimension"
                                       : "array must have one or two dimensions") +
                    ", not " + std::to_string(ARR_NDIM(array)));
  }
  if (array_contains_nulls(array)) {
    throw Error(ErrorCode::null_value, "NULL is not allowed in rleseries",
                "Fill in the missing values, or drop them with array_remove(a, NULL).");
  }
  const int channels = ARR_NDIM(array) == 2 ? ARR_DIMS(array)[1] : 1;
  require_channel_count(channels);
  const int count = ARR_NDIM(array) == 0 ? 0 : ARR_DIMS(array)[0] * channels;
  SeriesBuilder builder;
  ElementFiller filler(channels, builder);
  switch (ARR_ELEMTYPE(array)) {
    case FLOAT8OID:
      if (channels == 1) {
        builder.add_numbers(std::span(reinterpret_cast<double*>(ARR_DATA_PTR(array)), count));
      } else {
        add_numbers<float8>(array, count, filler);
      }
      break;
    case FLOAT4OID:
      add_numbers<float4>(array, count, filler);
      break;
    case INT2OID:
      add_numbers<int16>(array, count, filler);
      break;
    case INT4OID:
      add_numbers<int32>(array, count, filler);
      break;
    case INT8OID:
      add_numbers<int64>(array, count, filler);
      break;
    case NUMERICOID:
      add_numerics(array, count, filler);
      break;
    case TEXTOID:
    case VARCHAROID:
      for_each_varlena(array, count, [&](Datum label) { builder.add_label(text_of(label)); });
      break;
    default:
      throw Error(ErrorCode::bad_argument, "array type cannot be cast to rleseries");
  }
  const Datum series = series_datum(builder);
  warn_of(numbers_as_labels(series_of(series)));
  return series;
}

}  // namespace

TIMEWARP_FUNCTION(rleseries_from_array) {
  return unless_repeated(fcinfo, [&] { return series_of_array(PG_GETARG_DATUM(0)); });
}

TIMEWARP_FUNCTION(rleseries_to_float8_array) {
  const Series series = series_arg(fcinfo, 0);
  require_numbers(series, "a cast to float8[]", "Cast labels to text[].");
  if (series.kind() == Kind::channels)
    PG_RETURN_POINTER(number_array(FLOAT8OID, series, [](double number) { return number; }));
  ArrayType* const array =
      new_array(FLOAT8OID, series, static_cast<double>(series.length()) * sizeof(double));
  SeriesReader(series).read(
      {reinterpret_cast<double*>(ARR_DATA_PTR(array)), static_cast<std::size_t>(series.length())});
  PG_RETURN_POINTER(array);
}

TIMEWARP_FUNCTION(rleseries_to_real_array) {
  const Series series = series_arg(fcinfo, 0);
  require_numbers(series, "a cast to real[]", "Cast labels to text[].");
  // The server's own cast, for its errors on overflow and underflow.
  PG_RETURN_POINTER(number_array(FLOAT4OID, series, [](double number) {
    return DatumGetFloat4(
        server([&] { return DirectFunctionCall1(dtof, Float8GetDatum(number)); }));
  }));
}

TIMEWARP_FUNCTION(rleseries_to_text_array) {
  const Series series = series_arg(fcinfo, 0);
  require_kind(series, Kind::labels, "a cast to text[]", "Cast numbers to float8[] first.");
  const auto item_size = [](std::size_t bytes) { return INTALIGN(VARHDRSZ + bytes); };
  ArrayType* const array = new_array(TEXTOID, series, expanded_size(series, item_size));
  char* item = ARR_DATA_PTR(array);
  for_each_label(series, [&](std::string_view label) {
    std::memset(item, 0, item_size(label.size()));
    SET_VARSIZE(item, VARHDRSZ + label.size());
    label.copy(VARDATA(item), label.size());
    item += item_size(label.size());
  });
  PG_RETURN_POINTER(array);
}

TIMEWARP_FUNCTION(rle_from_text) {
  return unless_repeated(fcinfo, [&] {
    std::string_view text = text_of(PG_GETARG_DATUM(0));
    const int encoding = GetDatabaseEncoding();
    SeriesBuilder builder;
    while (!text.empty()) {
      const std::string_view character = text.substr(0, pg_encoding_mblen(encoding, text.data()));
      builder.add_label(character);
      text.remove_prefix(character.size());
    }
    return series_datum(builder);
  });
}

TIMEWARP_FUNCTION(rle_to_text) {
  const Series series = series_arg(fcinfo, 0);
  require_kind(series, Kind::labels, "rle_to_text", "Cast numbers to text or to float8[].");
  require_result_size(expanded_size(series, std::identity()), "the text");
  return collect_varlena([&](const Sink& sink) {
    BufferedSink out(sink);
    for_each_label(series, [&](std::string_view label) { out.write(label); });
    out.flush();
  });
}

}  // namespace timewarp::pg
