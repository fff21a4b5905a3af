// Turns a metric or a cost table, and the elements of two series, into what kernels work on.
//
// Kernels see symbols, which are doubles. Under a metric a number is its own symbol. Labels, and
// numbers under a table, become small integers: first those that the table names, then the rest of
// the first series, then one symbol for every other element. So a symbol of the first series equals
// one of the second exactly when the elements are equal, though two neighbouring runs of the second
// may share a symbol. Symbols depend on the first series and the costs alone: one Scoring serves
// any number of second series. Costs do not depend on which side the symbols were made for, so it
// also serves with that series as the second and any other as the first.
//
// Elements of several channels are like labels under mismatch. Under the other metrics their
// symbols are addresses (see cell_cost.hpp), so whoever keeps those must keep the series.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/costs/cost_summary.hpp"
#include "core/costs/cost_table.hpp"
#include "core/runtime/memory.hpp"
#include "core/series/series.hpp"

namespace timewarp {

enum class Metric : std::uint8_t { euclidean, squared, absolute, mismatch };

// Sorted distinct elements of one kind, for look-up.
struct ElementSet {
  Vector<double> numbers;
  Vector<String> labels;

  void sort();
  [[nodiscard]] std::int64_t size() const { return std::ssize(numbers) + std::ssize(labels); }
  [[nodiscard]] std::optional<std::int64_t> find(double number) const;
  [[nodiscard]] std::optional<std::int64_t> find(std::string_view label) const;
};

// A cost table laid out as a matrix over the elements of one kind that it names. Row and column
// names.size() stand for all other elements.
struct CostMatrix {
  CostMatrix(const CostTable& table, Kind kind);

  ElementSet names;
  Vector<double> costs;  // row by row
  CostSummary summary;
};

// A cost table and the matrices that have been asked of it. Many Scorings may share one.
class CostMatrices {
 public:
  explicit CostMatrices(CostTable table) : table_(std::move(table)) {}

  // For numbers or labels. The result lasts as long as this does.
  const CostMatrix& of(Kind kind);

 private:
  CostTable table_;
  std::optional<CostMatrix> numbers_;
  std::optional<CostMatrix> labels_;
};

// The `metric` and `costs` arguments. Giving both is bad_argument.
struct CostOptions {
  // With matrices of its own, if there is a table.
  static CostOptions of(std::optional<Metric> metric, const std::optional<CostTable>& table) {
    return {metric, table ? std::make_shared<CostMatrices>(*table) : nullptr};
  }

  std::optional<Metric> metric;
  std::shared_ptr<CostMatrices> table = nullptr;
};

class Scoring {
 public:
  // Keeps no reference to either argument.
  Scoring(const Series& first, const CostOptions& options);

  // Makes this the Scoring of another first series, without laying out the table again.
  void rebase(const Series& first);

  // Raises bad_argument unless `second` can be compared with the first series under these costs.
  void require_comparable(const Series& second) const;

  // cell()(x, y) takes x from the first series and y from the second.
  [[nodiscard]] CellCost cell() const;
  [[nodiscard]] bool numbers_are_symbols() const {
    return (type_.kind == Kind::numbers || type_.kind == Kind::empty) && !table_;
  }
  [[nodiscard]] bool addresses_are_symbols() const {
    return type_.kind == Kind::channels && metric_ != Metric::mismatch;
  }
  // Unless one of those holds, symbols are the integers below this.
  [[nodiscard]] std::int64_t symbol_count() const { return named_count() + unnamed_.size() + 1; }
  [[nodiscard]] double symbol_of(double number) const;
  [[nodiscard]] double symbol_of(std::string_view label) const;

  [[nodiscard]] double symbol_of(std::span<const double> channels) const;
  // For an element of a series of any kind.
  [[nodiscard]] double symbol_of(const Series& series, double element) const;

  // Whether a distance is the root of its sum.
  [[nodiscard]] bool is_rooted() const { return root_; }
  // The distance for a sum of cell costs.
  [[nodiscard]] double distance_of(double sum) const { return root_ ? std::sqrt(sum) : sum; }
  // The largest sum whose distance is at most `cutoff`; infinite if there is no largest.
  [[nodiscard]] double sum_limit(double cutoff) const;
  // The distance for a sum computed under sum_limit() `limit`, of series that are not empty:
  // infinite above the limit, and out_of_range if the sum overflowed.
  [[nodiscard]] double result_of(double sum, double limit) const;

 private:
  [[nodiscard]] std::int64_t named_count() const { return matrix_ ? matrix_->names.size() : 0; }
  template <typename Element>
  double look_up(Element element) const;

  std::optional<Metric> metric_;
  std::shared_ptr<CostMatrices> table_;
  ElementType type_;
  bool root_ = false;
  const CostMatrix* matrix_ = nullptr;  // null without a table, or if the first series is empty
  ElementSet unnamed_;
};

// Raises out_of_range for a sum of costs that overflowed.
void require_finite_sum(double sum);

// Raises bad_argument for a cutoff that is negative or NaN. `name` is the argument's.
void require_cutoff(double cutoff, const char* name = "cutoff");

}  // namespace timewarp
