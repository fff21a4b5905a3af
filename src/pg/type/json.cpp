// Conversions between rleseries and jsonb arrays.
#include <array>
#include <cstring>

#include "core/runtime/error.hpp"
#include "core/series/text_output.hpp"
#include "pg/glue/datums.hpp"
#include "pg/glue/repeated_call.hpp"
#include "pg/type/input.hpp"

extern "C" {
#include "utils/builtins.h"
#include "utils/jsonb.h"
}

namespace timewarp::pg {
namespace {

[[noreturn]] void refuse_json(const std::string& message) {
  throw Error(ErrorCode::bad_argument, message,
              "A series is an array of numbers, of strings or of arrays of numbers. For a JSON "
              "string that holds the text "
              "form, cast value #>> '{}'.");
}

double number_in(const JsonbValue& item) {
  return DatumGetFloat8(server(
      [&] { return DirectFunctionCall1(numeric_float8, NumericGetDatum(item.val.numeric)); }));
}

// It leaves garbage in the current memory context.
void add_json_item(const JsonbValue& item, std::int64_t position, SeriesBuilder& out) {
  const auto which = [&] { return "element " + std::to_string(position) + " of the JSON array"; };
  const auto refuse_null = [&](const JsonbValue& value) {
    if (value.type != jbvNull) return;
    throw Error(ErrorCode::null_value, "NULL is not allowed in rleseries",
                "Leave out missing readings, or fill them in first.", "Found as " + which() + ".");
  };
  refuse_null(item);
  const bool is_array = item.type == jbvBinary && JsonContainerIsArray(item.val.binary.data);
  if (item.type != jbvNumeric && item.type != jbvString && !is_array) {
    refuse_json(which() + " is neither a number nor a string");
  }
  const bool is_label = item.type == jbvString;
  if (out.kind() != Kind::empty && (out.kind() == Kind::labels) != is_label) {
    refuse_json(which() + (is_label ? " is a string among numbers" : " is a number among strings"));
  }
  if (is_label)
    return out.add_label({item.val.string.val, static_cast<std::size_t>(item.val.string.len)});
  if (!is_array) return out.add_number(number_in(item));

  JsonbContainer* const inner = item.val.binary.data;
  require_channel_count(JsonContainerSize(inner));
  Vector<double> channels;
  for (uint32 index = 0; index < JsonContainerSize(inner); ++index, tick(64)) {
    const JsonbValue& value = *server([&] { return getIthJsonbValueFromContainer(inner, index); });
    refuse_null(value);
    if (value.type != jbvNumeric)
      refuse_json(which() + " is an array of something other than numbers");
    channels.push_back(number_in(value));
  }
  out.add_vector(channels);
}

// Writes an array as jsonb.h lays it out. The server's own builder takes five times the
// memory, and cannot be cancelled.
class JsonArrayWriter {
 public:
  // The items take at most `item_bytes` in all, padding included.
  JsonArrayWriter(std::int64_t count, double item_bytes) : count_(count) {
    const double bytes = kHeaderBytes + static_cast<double>(count) * sizeof(JEntry) + item_bytes;
    if (bytes > JENTRY_OFFLENMASK) {
      throw Error(ErrorCode::past_limit,
                  "the JSON array would take " + describe_bytes(bytes) +
                      ", more than jsonb can hold (256 MB)",
                  "Use rle_runs() or rle_slice() to read a long series.");
    }
    require_memory(bytes, "the JSON array");
    json_ = static_cast<Jsonb*>(server([&] { return palloc(static_cast<Size>(bytes)); }));
    json_->root.header = JB_FARRAY | static_cast<uint32>(count);
  }

  void add(JEntry type, std::string_view item) {
    const uint32 start = end_;
    for (; type != JENTRY_ISSTRING && end_ != INTALIGN(end_); ++end_) data()[end_] = 0;
    end_ += item.copy(data() + end_, item.size());
    json_->root.children[added_] =
        type | (added_ % JB_OFFSET_STRIDE == 0 ? end_ | JENTRY_HAS_OFF : end_ - start);
    ++added_;
    tick(8 + std::ssize(item) / 8);
  }

  Datum finish() {
    SET_VARSIZE(json_, data() + end_ - reinterpret_cast<char*>(json_));
    return PointerGetDatum(json_);
  }

 private:
  static constexpr double kHeaderBytes = VARHDRSZ + sizeof(uint32);

  char* data() { return reinterpret_cast<char*>(json_->root.children + count_); }

  std::int64_t count_;
  Jsonb* json_;
  std::int64_t added_ = 0;
  uint32 end_ = 0;
};

std::string_view json_number(double number) {
  // The server's cast from float8 keeps only 15 digits.
  std::array<char, kMaxNumberText + 1> text{};
  text[print_number(number, text.data())] = '\0';
  tick(128);
  const char* const numeric = server([&] {
    return DatumGetPointer(DirectFunctionCall3(numeric_in, CStringGetDatum(text.data()),
                                               ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
  });
  return {numeric, VARSIZE(numeric)};
}

// An inner array is laid out like a whole value, less the length word.
std::string_view json_numbers(std::span<const double> numbers) {
  Vector<std::string_view> items;
  double bytes = 0;
  for (const double number : numbers)
    bytes += static_cast<double>(INTALIGN(items.emplace_back(json_number(number)).size()));
  JsonArrayWriter inner(std::ssize(items), bytes);
  for (const std::string_view item : items) inner.add(JENTRY_ISNUMERIC, item);
  return text_of(inner.finish());
}

// The bytes of an element as a jsonb item. They last until the next use of `scratch`.
std::string_view json_item(const Series& series, double element, ScratchContext& scratch) {
  if (series.kind() == Kind::labels) return series.label_of(element);
  return scratch.inside([&] {
    return series.kind() == Kind::channels ? json_numbers(series.vector_of(element))
                                           : json_number(element);
  });
}

}  // namespace

TIMEWARP_FUNCTION(rleseries_from_jsonb) {
  return unless_repeated(fcinfo, [&] {
    JsonbContainer* const root = &reinterpret_cast<Jsonb*>(detoast(PG_GETARG_DATUM(0)))->root;
    if (!JsonContainerIsArray(root) || JsonContainerIsScalar(root)) {
      refuse_json("the JSON value is not an array");
    }
    SeriesBuilder builder;
    ScratchContext scratch;
    JsonbIterator* iterator = server([&] { return JsonbIteratorInit(root); });
    JsonbValue item;
    std::int64_t position = 0;
    while (const auto token = server([&] { return JsonbIteratorNext(&iterator, &item, true); })) {
      if (token == WJB_ELEM) scratch.inside([&] { add_json_item(item, ++position, builder); });
      tick(64);
    }
    const Datum series = series_datum(builder);
    warn_of(numbers_as_labels(series_of(series)));
    return series;
  });
}

TIMEWARP_FUNCTION(rleseries_to_jsonb) {
  const Series series = series_arg(fcinfo, 0);
  const JEntry type = series.kind() == Kind::labels     ? JENTRY_ISSTRING
                      : series.kind() == Kind::channels ? JENTRY_ISCONTAINER
                                                        : JENTRY_ISNUMERIC;
  ScratchContext scratch;
  double item_bytes = 0;
  for_each_run(series, [&](const Run& run) {
    const std::size_t size = json_item(series, run.value, scratch).size();
    item_bytes += static_cast<double>(type == JENTRY_ISSTRING ? size : INTALIGN(size)) *
                  static_cast<double>(run.length);
  });
  JsonArrayWriter array(series.length(), item_bytes);
  for_each_run(series, [&](const Run& run) {
    const std::string_view item = json_item(series, run.value, scratch);
    for (std::int64_t copy = 0; copy < run.length; ++copy) array.add(type, item);
  });
  return array.finish();
}

}  // namespace timewarp::pg
