#include "core/costs/scoring.hpp"

#include <algorithm>
#include <cassert>
#include <string>

#include "core/runtime/error.hpp"
#include "core/series/text_input.hpp"

namespace timewarp {
namespace {

template <typename T>
void sort_distinct(Vector<T>& items) {
  std::sort(items.begin(), items.end(), [](const T& a, const T& b) {
    tick();
    return a < b;
  });
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

template <typename T, typename Key>
std::optional<std::int64_t> index_in(const Vector<T>& items, Key key) {
  const auto found = std::lower_bound(items.begin(), items.end(), key);
  if (found == items.end() || *found != key) return std::nullopt;
  return found - items.begin();
}

// Zeros are stored without a sign, so equal elements have equal bytes.
std::string_view as_label(std::span<const double> channels) {
  return {reinterpret_cast<const char*>(channels.data()), channels.size_bytes()};
}

void require_costs_fit(std::optional<Metric> metric, bool has_table, ElementType type) {
  if (has_table) require_one_channel(type, "a cost table");
  if (type.kind == Kind::labels && metric.value_or(Metric::mismatch) != Metric::mismatch) {
    throw Error(ErrorCode::bad_argument, "the only metric for labels is mismatch",
                "Leave out metric, or give costs for pairs of labels.");
  }
}

}  // namespace

void ElementSet::sort() {
  sort_distinct(numbers);
  sort_distinct(labels);
}

std::optional<std::int64_t> ElementSet::find(double number) const {
  return index_in(numbers, number);
}

std::optional<std::int64_t> ElementSet::find(std::string_view label) const {
  return index_in(labels, label);
}

CostMatrix::CostMatrix(const CostTable& table, Kind kind) {
  for (const CostTable::Entry& entry : table.entries) {
    for (const String* name : {&entry.from, &entry.to}) {
      if (kind == Kind::labels) {
        names.labels.push_back(*name);
      } else if (const std::optional<double> number = parse_number(*name)) {
        names.numbers.push_back(*number);
      }
    }
    tick(32);
  }
  names.sort();
  const auto index_of = [&](std::string_view name) -> std::optional<std::int64_t> {
    if (kind == Kind::labels) return names.find(name);
    const std::optional<double> number = parse_number(name);
    return number ? names.find(*number) : std::nullopt;
  };

  const std::int64_t side = names.size() + 1;
  require_memory(static_cast<double>(side * side) * (sizeof(double) + 1), "the cost table");
  refill(costs, side * side, table.fallback);
  Vector<char> given = filled<char>(side * side, 0);
  for (const CostTable::Entry& entry : table.entries) {
    tick(32);
    const std::optional<std::int64_t> from = index_of(entry.from);
    const std::optional<std::int64_t> to = index_of(entry.to);
    if (!from || !to) continue;
    const std::int64_t cell = *from * side + *to;
    const std::int64_t mirror = *to * side + *from;
    // Keys differ as text, but "1" and "1.0" are one number.
    if (*from == *to ? entry.cost != 0 : given[cell] != 0 && costs[cell] != entry.cost) {
      throw Error(ErrorCode::bad_argument,
                  member_path(member_path("costs", entry.from), entry.to) +
                      " conflicts with another spelling of the same numbers");
    }
    given[cell] = 1;
    costs[cell] = entry.cost;
    if (given[mirror] == 0) costs[mirror] = entry.cost;
  }
  for (std::int64_t name = 0; name < names.size(); ++name) costs[name * side + name] = 0;
  summary = summarize_matrix(costs, side);
}

const CostMatrix& CostMatrices::of(Kind kind) {
  assert(kind != Kind::empty);
  std::optional<CostMatrix>& matrix = kind == Kind::numbers ? numbers_ : labels_;
  if (!matrix) matrix.emplace(table_, kind);
  return *matrix;
}

Scoring::Scoring(const Series& first, const CostOptions& options)
    : metric_(options.metric), table_(options.table) {
  if (table_ && metric_) {
    throw Error(ErrorCode::bad_argument, "metric and costs cannot be given together",
                "A cost table replaces the metric; leave out one of them.");
  }
  rebase(first);
}

void Scoring::rebase(const Series& first) {
  require_costs_fit(metric_, table_ != nullptr, first.type());
  type_ = first.type();
  root_ = type_.kind != Kind::labels && !table_ &&
          metric_.value_or(Metric::euclidean) == Metric::euclidean;
  matrix_ = table_ && !first.empty() ? &table_->of(type_.kind) : nullptr;
  unnamed_.numbers.clear();
  unnamed_.labels.clear();
  if (numbers_are_symbols() || addresses_are_symbols()) return;
  for (std::int64_t index = 0; index < first.label_count(); ++index) {
    const std::string_view label = first.label(index);
    if (!matrix_ || !matrix_->names.find(label)) unnamed_.labels.emplace_back(label);
    tick(16);
  }
  if (type_.kind == Kind::labels) return;
  if (type_.kind == Kind::channels) {
    for_each_run(first, [&](const Run& run) {
      unnamed_.labels.emplace_back(as_label(first.vector_of(run.value)));
      tick(16 + first.channels());
    });
  }
  for (const double number : first.entry_numbers()) {
    if (!matrix_->names.find(number)) unnamed_.numbers.push_back(number);
    tick(4);
  }
  unnamed_.sort();
}

void Scoring::require_comparable(const Series& second) const {
  require_same_type(type_, second.type());
  require_costs_fit(metric_, table_ != nullptr, second.type());
}

CellCost Scoring::cell() const {
  if (matrix_) {
    const auto named = static_cast<double>(named_count());
    return {CellCost::Rule::table, matrix_->costs.data(), named, named + 1, 1, &matrix_->summary};
  }
  if (type_.kind == Kind::labels || metric_ == Metric::mismatch) return {CellCost::Rule::mismatch};
  const auto rule =
      metric_ == Metric::absolute ? CellCost::Rule::absolute : CellCost::Rule::squared;
  if (type_.kind != Kind::channels) return {rule};
  return {.rule = CellCost::Rule::summed, .channels = type_.channels, .channel_rule = rule};
}

template <typename Element>
double Scoring::look_up(Element element) const {
  tick(4);
  if (matrix_) {
    if (const auto index = matrix_->names.find(element)) return static_cast<double>(*index);
  }
  return static_cast<double>(named_count() + unnamed_.find(element).value_or(unnamed_.size()));
}

double Scoring::symbol_of(double number) const {
  return numbers_are_symbols() ? number : look_up(number);
}

double Scoring::symbol_of(std::string_view label) const { return look_up(label); }

double Scoring::symbol_of(std::span<const double> channels) const {
  return addresses_are_symbols() ? symbol_at(channels.data()) : look_up(as_label(channels));
}

double Scoring::symbol_of(const Series& series, double element) const {
  if (series.kind() == Kind::labels) return symbol_of(series.label_of(element));
  return series.kind() == Kind::channels ? symbol_of(series.vector_of(element))
                                         : symbol_of(element);
}

double Scoring::sum_limit(double cutoff) const {
  if (!root_) return cutoff;
  // Several sums have the same rounded root, and all of them are within the cutoff.
  double limit = cutoff * cutoff;
  if (std::isinf(limit)) return limit;
  while (std::sqrt(limit) > cutoff) limit = std::nextafter(limit, 0.0);
  while (std::sqrt(std::nextafter(limit, kInfinity)) <= cutoff) {
    limit = std::nextafter(limit, kInfinity);
  }
  return limit;
}

double Scoring::result_of(double sum, double limit) const {
  if (sum > limit) return kInfinity;
  require_finite_sum(sum);
  return distance_of(sum);
}

void require_finite_sum(double sum) {
  if (!std::isinf(sum)) return;
  throw Error(ErrorCode::out_of_range, "distance overflows float8",
              "Scale the values or the costs down, for example with rle_znorm().");
}

void require_cutoff(double cutoff, const char* name) {
  if (cutoff >= 0) return;
  throw Error(ErrorCode::bad_argument,
              std::string(name) + " must be at least 0, not " + describe_number(cutoff));
}

}  // namespace timewarp
