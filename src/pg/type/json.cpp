// Conversions between rleseries and jsonb arrays.
#include <array>
#include <cstring>

#include "core/runtime/error.hpp"
#include "core/series/text_output.hpp"
#include "pg/glue/datums.hpp"
#include "pg/type/input.hpp"

extern "C" {
#include "utils/builtins.h"
#include "utils/jsonb.h"
}

namespace timewarp::pg {
namespace {

[[noreturn]] void refuse_json(const std::string& message) {
  throw Error(
      ErrorCode::bad_argument, message,
      "A series is an array of numbers or of strings. For a JSON string that holds the text "
      "form, cast value #>> '{}'.");
}

// An element with one channel may be written as [x].
JsonbValue unwrapped(const JsonbValue& item, ScratchContext& scratch) {
  if (item.type != jbvBinary) return item;
  JsonbContainer* const inner = item.val.binary.data;
  if (!JsonContainerIsArray(inner) || JsonContainerSize(inner) != 1) return item;
  const JsonbValue only = scratch.run([&] { return *getIthJsonbValueFromContainer(inner, 0); });
  return only.type == jbvString ? item : only;
}

void add_json_item(const JsonbValue& item, std::int64_t position, ScratchContext& scratch,
                   SeriesBuilder& out) {
  const auto which = [&] { return "element " + std::to_string(position) + " of the JSON array"; };
  if (item.type == jbvNull) {
    throw Error(ErrorCode::null_value, "NULL is not allowed in rleseries",
                "Leave out missing readings, or fill them in first.", "Found as " + which() + ".");
  }
  if (item.type != jbvNumeric && item.type != jbvString) {
    refuse_json(which() + " is neither a number nor a string");
  }
  const Kind kind = item.type == jbvNumeric ? Kind::numbers : Kind::labels;
  if (out.kind() != Kind::empty && out.kind() != kind) {
    refuse_json(which() + (kind == Kind::numbers ? " is a number among strings"
                                                 : " is a string among numbers"));
  }
  if (kind == Kind::labels) {
    out.add_label({item.val.string.val, static_cast<std::size_t>(item.val.string.len)});
    return;
  }
  out.add_number(scratch.run([&] {
    return DatumGetFloat8(DirectFunctionCall1(numeric_float8, NumericGetDatum(item.val.numeric)));
  }));
}

// Writes an array of scalars as jsonb.h lays it out. The server's own builder takes five times the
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
    for (; type == JENTRY_ISNUMERIC && end_ != INTALIGN(end_); ++end_) data()[end_] = 0;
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

// The bytes of an element as a jsonb item. They last until the next use of `scratch`.
std::string_view json_item(const Series& series, double element, ScratchContext& scratch) {
  if (series.kind() == Kind::labels) return series.label_of(element);
  // The server's cast from float8 keeps only 15 digits.
  std::array<char, kMaxNumberText + 1> text{};
  text[print_number(element, text.data())] = '\0';
  tick(128);
  const char* const numeric = scratch.run([&] {
    return DatumGetPointer(DirectFunctionCall3(numeric_in, CStringGetDatum(text.data()),
                                               ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1)));
  });
  return {numeric, VARSIZE(numeric)};
}

}  // namespace

TIMEWARP_FUNCTION(rleseries_from_jsonb) {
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
    if (token == WJB_ELEM) add_json_item(unwrapped(item, scratch), ++position, scratch, builder);
    tick(64);
  }
  const Datum series = series_datum(builder);
  warn_of(numbers_as_labels(series_of(series)));
  return series;
}

TIMEWARP_FUNCTION(rleseries_to_jsonb) {
  const Series series = series_arg(fcinfo, 0);
  const JEntry type = series.kind() == Kind::labels ? JENTRY_ISSTRING : JENTRY_ISNUMERIC;
  ScratchContext scratch;
  double item_bytes = 0;
  for_each_run(series, [&](const Run& run) {
    const std::size_t size = json_item(series, run.value, scratch).size();
    item_bytes += static_cast<double>(type == JENTRY_ISNUMERIC ? INTALIGN(size) : size) *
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
