#include "core/series/operations.hpp"

#include <algorithm>
#include <string>

#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

template <typename T>
int order_of(T a, T b) {
  return (a > b ? 1 : 0) - (a < b ? 1 : 0);
}

void require_count(std::int64_t count) {
  if (count < 0) {
    throw Error(ErrorCode::bad_argument, "count cannot be negative: " + std::to_string(count));
  }
}

}  // namespace

int compare(const Series& a, const Series& b) {
  if (a.kind() != b.kind()) return order_of(a.kind(), b.kind());
  SeriesReader a_reader(a);
  SeriesReader b_reader(b);
  std::optional<Run> x = a_reader.next_run();
  std::optional<Run> y = b_reader.next_run();
  while (x && y) {
    const int order = a.kind() == Kind::numbers
                          ? order_of(x->value, y->value)
                          : order_of(a.label_of(x->value).compare(b.label_of(y->value)), 0);
    if (order != 0) return order;
    const std::int64_t shared = std::min(x->length, y->length);
    x->length -= shared;
    y->length -= shared;
    if (x->length == 0) x = a_reader.next_run();
    if (y->length == 0) y = b_reader.next_run();
  }
  return order_of(a.length(), b.length());
}

std::optional<double> element_at(const Series& series, std::int64_t position) {
  if (position < 1 || position > series.length()) return std::nullopt;
  double element = 0;
  SeriesReader(series, position - 1).read({&element, 1});
  return element;
}

void slice(const Series& series, std::int64_t position, std::int64_t count, SeriesBuilder& out) {
  require_count(count);
  if (position < 1) {
    if (count + position <= 1) return;
    count = count + position - 1;
    position = 1;
  }
  out.add_series(series, position - 1, count);
}

void splice(const Series& series, std::int64_t position, std::int64_t count,
            const Series& replacement, SeriesBuilder& out) {
  require_count(count);
  require_same_kind(series.kind(), replacement.kind());
  if (position < 1 || position > series.length() + 1) {
    throw Error(ErrorCode::bad_argument, "start_pos " + std::to_string(position) +
                                             " is outside 1 to " +
                                             std::to_string(series.length() + 1));
  }
  out.reserve(series.run_count() + replacement.run_count() + 1);
  out.add_series(series, 0, position - 1);
  out.add_series(replacement);
  out.add_series(series, position - 1 + std::min(count, series.length()));
}

void require_kind(const Series& series, Kind kind, const char* what, const char* hint) {
  if (series.empty() || series.kind() == kind) return;
  throw Error(ErrorCode::bad_argument,
              std::string(what) + (kind == Kind::numbers ? " needs numbers, not labels"
                                                         : " needs labels, not numbers"),
              hint);
}

}  // namespace timewarp
