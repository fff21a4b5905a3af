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

int rank_of(const Series& series) {
  if (series.empty()) return 0;
  return series.kind() == Kind::labels ? kMaxChannels + 1 : series.channels();
}

int order_of_elements(const Series& a, double x, const Series& b, double y) {
  if (a.kind() == Kind::numbers) return order_of(x, y);
  if (a.kind() == Kind::labels) return order_of(a.label_of(x).compare(b.label_of(y)), 0);
  const auto [left, right] =
      std::mismatch(a.vector_of(x).begin(), a.vector_of(x).end() - 1, b.vector_of(y).begin());
  return order_of(*left, *right);
}

}  // namespace

int compare(const Series& a, const Series& b) {
  if (a.type() != b.type()) return order_of(rank_of(a), rank_of(b));
  SeriesReader a_reader(a);
  SeriesReader b_reader(b);
  std::optional<Run> x = a_reader.next_run();
  std::optional<Run> y = b_reader.next_run();
  while (x && y) {
    const int order = order_of_elements(a, x->value, b, y->value);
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
  require_same_type(series.type(), replacement.type());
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

void require_numbers(const Series& series, const char* what, const char* hint) {
  if (series.kind() != Kind::channels) require_kind(series, Kind::numbers, what, hint);
}

void require_kind(const Series& series, Kind kind, const char* what, const char* hint) {
  if (series.empty() || series.kind() == kind) return;
  if (kind == Kind::numbers) require_one_channel(series.type(), what);
  throw Error(ErrorCode::bad_argument,
              std::string(what) + (kind == Kind::numbers ? " needs numbers, not labels"
                                                         : " needs labels, not numbers"),
              hint);
}

}  // namespace timewarp
