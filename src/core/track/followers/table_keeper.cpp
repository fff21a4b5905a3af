#include "core/track/followers/table_keeper.hpp"

#include <algorithm>

#include "core/series/run_lists.hpp"

namespace timewarp {
namespace {

// A window is recognised if it has moved by at most this many columns.
constexpr std::int64_t kLongestShift = 64;
// A table is given up rather than take this many times as long as the other way over one update.
constexpr double kMostOverRival = 4;
// Room for values and lengths to grow before the fixed point must be chosen again.
constexpr double kCostHeadroom = 4;
constexpr std::int64_t kLengthHeadroom = 2;

Vector<Run> runs_of_symbols(std::span<const double> symbols) {
  Vector<Run> runs;
  collect_runs(symbols, runs);
  return runs;
}

std::optional<TableTimes> costs_if_fitting(const ColumnRule::TableShape& shape, double room) {
  if (!shape.warping_size || shape.warping_size->second.length == 0) return std::nullopt;
  const TableTimes costs(shape.warping_size->first, shape.warping_size->second);
  return costs.bytes <= room ? std::optional(costs) : std::nullopt;
}

}  // namespace

TableKeeper TableKeeper::eager() {
  TableKeeper keeper;
  keeper.eager_ = true;
  return keeper;
}

void TableKeeper::forget() {
  table_.reset();
  seen_ = Warping();
  credit_ = 0;
}

std::optional<double> TableKeeper::sum(ColumnRule& rule, const ColumnRule::TableShape& shape,
                                       double rival_time, double room, Effort& effort) {
  const std::optional<TableTimes> costs = costs_if_fitting(shape, room);
  if (!costs || (!eager_ && rival_time < costs->expected(0))) {
    forget();
    return std::nullopt;
  }
  Warping next = rule.as_warping();
  const Splice splice = splice_to(next.columns);
  const double new_share =
      static_cast<double>(splice.inserted) / static_cast<double>(next.columns.size());
  const double expected = costs->expected(
      new_share + (splice.shift > 0 ? TableTimes::kChangedByShift : TableTimes::kChangedByEdit));
  const double cells_before = effort.cells;
  const bool had_table = table_ != nullptr;
  const bool worth_updating = had_table && (eager_ || expected < kMostOverRival * rival_time);
  const bool updated = worth_updating && apply(next, splice, effort);
  is_new_ = !updated;
  if (is_new_) {
    table_.reset();
    // A table that could not follow has lost its credit. Without one, credit is what it would save.
    credit_ = had_table ? 0 : std::max(0.0, credit_ + rival_time - expected);
    if (eager_ || credit_ > patience_ * costs->build()) {
      build(next, effort);
      credit_ = costs->build() / 2;
    }
  }
  seen_ = std::move(next);
  bytes_ = costs->bytes;
  if (!table_) return std::nullopt;

  const std::optional<double> sum = table_->sum();
  if (!is_new_) credit_ += (sum ? rival_time : 0) - costs->update(effort.cells - cells_before);
  credit_ = std::min(credit_, costs->build());
  if (credit_ < 0 && !eager_) {
    forget();
    patience_ *= 2;
  }
  return sum;
}

void TableKeeper::keep_up(ColumnRule& rule, const ColumnRule::TableShape& shape, double room,
                          Effort& effort) {
  if (!table_) return;
  const std::optional<TableTimes> costs = costs_if_fitting(shape, room);
  if (!costs) return forget();
  Warping next = rule.as_warping();
  const double cells_before = effort.cells;
  if (!apply(next, splice_to(next.columns), effort)) return forget();
  seen_ = std::move(next);
  bytes_ = costs->bytes;
  credit_ -= costs->update(effort.cells - cells_before);
  if (credit_ < 0 && !eager_) forget();
}

TableKeeper::Splice TableKeeper::splice_to(std::span<const double> columns) const {
  const std::span<const double> old = seen_.columns;
  const std::int64_t shorter = std::min(std::ssize(old), std::ssize(columns));
  const std::int64_t prefix =
      std::mismatch(old.begin(), old.begin() + shorter, columns.begin()).first - old.begin();
  const std::int64_t suffix =
      std::mismatch(old.rbegin(), old.rbegin() + (shorter - prefix), columns.rbegin()).first -
      old.rbegin();
  const Splice edit{0, prefix, std::ssize(old) - prefix - suffix,
                    std::ssize(columns) - prefix - suffix};
  for (std::int64_t shift = 1; shift <= std::min(kLongestShift, std::ssize(old)); ++shift) {
    const std::int64_t kept = std::ssize(old) - shift;
    const std::int64_t inserted = std::ssize(columns) - kept;
    if (inserted >= edit.inserted) break;
    tick(kept);
    if (inserted >= 0 && std::equal(old.begin() + shift, old.end(), columns.begin())) {
      return {shift, kept, 0, inserted};
    }
  }
  return edit;
}

// Returns false, having done nothing, if the table cannot hold the new series.
bool TableKeeper::apply(const Warping& next, const Splice& splice, Effort& effort) {
  const Vector<Run> runs =
      runs_of_symbols(std::span(next.columns).subspan(splice.start, splice.inserted));
  if (next.rows != seen_.rows || std::ssize(next.columns) > capacity_.columns ||
      largest_cost(next.cost, next.rows, runs) > capacity_.largest_cost) {
    return false;
  }
  const std::int64_t before = table_->cells();
  if (splice.shift > 0) table_->replace(0, splice.shift, {});
  table_->replace(splice.start, splice.removed, runs);
  effort.cells += static_cast<double>(table_->cells() - before);
  return true;
}

void TableKeeper::build(const Warping& next, Effort& effort) {
  const Vector<Run> runs = runs_of_symbols(next.columns);
  capacity_ = {kCostHeadroom * largest_cost(next.cost, next.rows, runs),
               kLengthHeadroom * std::ssize(next.columns)};
  if (std::isinf(capacity_.largest_cost)) return;
  table_ = std::make_unique<DifferenceTable>(next.cost, next.rows, capacity_);
  table_->replace(0, 0, runs);
  effort.cells += static_cast<double>(table_->cells());
}

}  // namespace timewarp
