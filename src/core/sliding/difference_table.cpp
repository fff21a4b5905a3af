#include "core/sliding/difference_table.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <iterator>
#include <utility>

#include "core/costs/cost_summary.hpp"
#include "core/costs/rounding.hpp"
#include "core/costs/symbol_range.hpp"
#include "core/series/run_lists.hpp"

namespace timewarp {
namespace {

// No cell is above the cost of the straightest path to it, and that stays below 2^62.
constexpr int kSumBits = 62;
// Changes drift along the diagonal, so this many columns on they are about as many rows down.
constexpr std::int64_t kPrefetchColumns = 6;

double scale_for(DifferenceTable::Capacity capacity, std::int64_t rows) {
  int cost_bits = 0;
  int path_bits = 0;
  std::frexp(capacity.largest_cost, &cost_bits);
  std::frexp(static_cast<double>(std::max(rows, capacity.columns)), &path_bits);
  return std::ldexp(1.0, std::min(kSumBits - cost_bits - path_bits, 1000));
}

// Off by less than one unit, and 0 only if the cost is.
std::int64_t to_fixed(double cost, double scale) {
  return std::max<std::int64_t>(static_cast<std::int64_t>(cost * scale), cost > 0 ? 1 : 0);
}

// A cell less its diagonal neighbour, from the differences of the cells above it and before it.
std::int64_t diagonal_step(std::int64_t above_left, std::int64_t before_up, std::int64_t cost) {
  return std::min(above_left, std::min<std::int64_t>(before_up, 0)) + cost;
}

}  // namespace

DifferenceTable::DifferenceTable(const CellCost& cost, std::span<const Run> rows, Capacity capacity)
    : cost_(cost), box_tops_(starts_of(rows)) {
  assert(!rows.empty() && capacity.largest_cost < kInfinity);
  expand_runs(rows, rows_);
  for (std::int64_t box = 0; box < std::ssize(rows); ++box) {
    box_of_row_.insert(box_of_row_.end(), rows[box].length, box);
    tick(rows[box].length);
  }
  refill<std::int64_t>(found_rows_, std::ssize(rows_), 0);
  scale_ = scale_for(capacity, std::ssize(rows_));
}

double DifferenceTable::bytes_for(std::int64_t rows, std::int64_t row_runs, std::int64_t columns,
                                  std::int64_t column_runs) {
  const auto later_columns = static_cast<double>(columns - column_runs);
  const auto blocks = static_cast<double>(column_runs);
  const double borders = blocks + 1 + std::min(blocks, later_columns);
  // The last terms are the bookkeeping for each row and column, in vectors that may be half empty.
  return borders * static_cast<double>(rows) * sizeof(Differences) +
         later_columns * static_cast<double>(row_runs) * sizeof(Passage) +
         80 * static_cast<double>(rows) + 80 * later_columns + 2 * sizeof(ColumnBlock) * blocks;
}

inline DifferenceTable::Fixed DifferenceTable::cost_at(std::int64_t row, double symbol) const {
  const double cost = cost_(rows_[row], symbol);
  const Fixed units = to_fixed(cost, scale_);
  rounded_ = rounded_ || static_cast<double>(units) != cost * scale_;
  return units;
}

std::optional<double> DifferenceTable::sum() const {
  assert(columns_ > 0);
  Fixed total = 0;
  for (const ColumnBlock& block : blocks_) total += block.width() * cost_at(0, block.symbol);
  for (const Differences& cell : std::span(blocks_.back().right_border(), rows_.size()))
    total += cell.up;
  tick(std::ssize(blocks_) + std::ssize(rows_));
  const auto units = static_cast<double>(total);
  const double sum = units / scale_;
  if (total == 0 || !rounded_) return sum;
  const auto most_rounding = static_cast<double>(std::ssize(rows_) + columns_);
  // Below 2^53 a sum of whole costs must be exact, which takes a unit of at most 1.
  if (most_rounding > rounding::kMethodError * units ||
      (scale_ < 1 && sum < 2 * rounding::kExactWholes))
    return std::nullopt;
  return sum;
}

void DifferenceTable::replace(std::int64_t start, std::int64_t count, std::span<const Run> runs) {
  assert(start >= 0 && count >= 0 && start + count <= columns_);

  const std::int64_t begin = split_at(start);
  const std::int64_t end = split_at(start + count);
  for (std::int64_t index = begin; index < end; ++index) pool_.give_back(blocks_[index].first);
  blocks_.erase(blocks_.begin() + begin, blocks_.begin() + end);
  columns_ -= count;

  Vector<ColumnBlock> added;
  for (const Run& run : runs) {
    if (added.empty() || added.back().symbol != run.value) {
      ColumnBlock& block = added.emplace_back();
      block.symbol = run.value;
      block.reshaped = true;
      widen(block, run.length - 1);
    } else {
      widen(added.back(), run.length);
    }
    columns_ += run.length;
  }
  blocks_.insert(blocks_.begin() + begin, std::make_move_iterator(added.begin()),
                 std::make_move_iterator(added.end()));
  tick(std::ssize(blocks_));

  // The block after the edit has a new neighbour.
  const std::int64_t after = begin + std::ssize(added);
  if (after < std::ssize(blocks_)) blocks_[after].reshaped = true;
  join(after);
  if (after != begin) join(begin);
  // A block that was cut in two needs a first column as well.
  pool_.reserve(std::ssize(added) + 1, std::ssize(rows_));
  propagate(begin > 0 && blocks_[begin - 1].reshaped ? begin - 1 : begin);
}

// Makes a block start at `position`, and returns its index.
std::int64_t DifferenceTable::split_at(std::int64_t position) {
  if (position == columns_) return std::ssize(blocks_);
  std::int64_t index = 0;
  for (; position >= blocks_[index].width(); ++index) position -= blocks_[index].width();
  tick(index);
  if (position == 0) return index;

  ColumnBlock& head = blocks_[index];
  ColumnBlock tail;
  tail.symbol = head.symbol;
  tail.rest.assign(std::make_move_iterator(head.rest.begin() + position),
                   std::make_move_iterator(head.rest.end()));
  tick(head.width());
  head.rest.resize(position - 1);
  head.rest.shrink_to_fit();
  head.reshaped = tail.reshaped = true;
  blocks_.insert(blocks_.begin() + index + 1, std::move(tail));
  return index + 1;
}

void DifferenceTable::widen(ColumnBlock& block, std::int64_t columns) {
  if (block.new_begin == block.new_end) block.new_begin = std::ssize(block.rest);
  for (; columns > 0; --columns) {
    block.rest.push_back(filled(std::ssize(box_tops_) - 1, Passage{}));
  }
  block.new_end = std::ssize(block.rest);
}

// Keeps runs maximal: makes block `index` part of the one before it, if their symbols are equal.
void DifferenceTable::join(std::int64_t index) {
  if (index == 0 || index >= std::ssize(blocks_)) return;
  ColumnBlock& head = blocks_[index - 1];
  ColumnBlock& tail = blocks_[index];
  if (head.symbol != tail.symbol) return;
  widen(head, 1);
  head.new_end += tail.new_end;
  head.rest.insert(head.rest.end(), std::make_move_iterator(tail.rest.begin()),
                   std::make_move_iterator(tail.rest.end()));
  tick(head.width());
  head.reshaped = true;
  pool_.give_back(tail.first);
  blocks_.erase(blocks_.begin() + index);
}

// Computes the reshaped blocks, which follow each other from `index` on, and the block after them.
// Further on a cell can only change if the one above it or before it has.
void DifferenceTable::propagate(std::int64_t index) {
  const std::int64_t blocks = std::ssize(blocks_);
  bool after_reshaped = false;
  changed_rows_.clear();
  for (; index < blocks; ++index) {
    ColumnBlock& block = blocks_[index];
    const Differences* before = index == 0 ? nullptr : blocks_[index - 1].right_border();
    if (block.reshaped || after_reshaped) {
      compute_first(block, before);
    } else if (changed_rows_.empty()) {
      return;
    } else {
      const ColumnBlock& ahead = blocks_[std::min(index + kPrefetchColumns, blocks - 1)];
      update_first(block, before, ahead.first);
    }
    if (!block.rest.empty()) {
      update_rest(block);
    } else if (block.reshaped) {
      block.last = Vector<Differences>();
    }
    after_reshaped = std::exchange(block.reshaped, false);
    block.new_begin = block.new_end = 0;
  }
}

void DifferenceTable::compute_first(ColumnBlock& block, const Differences* before) {
  const std::int64_t rows = std::ssize(rows_);
  if (block.first == nullptr) block.first = pool_.take();
  Differences* const cells = block.first;
  const bool compare = !block.reshaped;
  changed_rows_.clear();
  Fixed above = before == nullptr ? 0 : cost_at(0, block.symbol);
  cells[0] = {0, above};
  for (std::int64_t row = 1; row < rows;) {
    const std::int64_t stop = std::min(rows, row + kPollInterval);
    tick(stop - row);
    for (; row < stop; ++row) {
      Differences cell{cost_at(row, block.symbol), 0};
      if (before != nullptr) {
        const Fixed step = diagonal_step(above, before[row].up, cell.up);
        cell = {step - above, step - before[row].up};
      }
      if (compare && cell.up != cells[row].up) changed_rows_.push_back(row);
      cells[row] = cell;
      above = cell.left;
    }
  }
  cells_ += rows;
}

void DifferenceTable::update_first(ColumnBlock& block, const Differences* before,
                                   const Differences* ahead) {
  const std::int64_t rows = std::ssize(rows_);
  // Local copies, which the stores below cannot alias.
  const CellCost cost = cost_;
  const double scale = scale_;
  const double symbol = block.symbol;
  const double* const row_symbols = rows_.data();
  Differences* const cells = block.first;
  std::int64_t* out = found_rows_.data();
  std::int64_t computed = 0;
  std::int64_t row = 0;
  for (const std::int64_t changed : changed_rows_) {
    if (changed < row) continue;
    row = changed;
    __builtin_prefetch(ahead + std::min(row + kPrefetchColumns, rows - 1));
    Fixed above = cells[row - 1].left;
    for (bool moved = true; moved && row < rows; ++row, ++computed) {
      const Fixed step =
          diagonal_step(above, before[row].up, to_fixed(cost(row_symbols[row], symbol), scale));
      const Differences cell{step - above, step - before[row].up};
      *out = row;
      out += cell.up != cells[row].up ? 1 : 0;
      moved = cell.left != cells[row].left;
      cells[row] = cell;
      above = cell.left;
    }
    __builtin_prefetch(ahead + std::min(row + 2, rows - 1));
  }
  changed_rows_.assign(found_rows_.data(), out);
  cells_ += computed;
  tick(computed);
}

// Takes the changes of a block's first column to its last, through the boxes that they reach.
void DifferenceTable::update_rest(ColumnBlock& block) {
  const std::int64_t boxes = std::ssize(box_tops_) - 1;
  if (block.last.empty()) refill(block.last, std::ssize(rows_), Differences{});
  if (block.reshaped) {
    changed_rows_.clear();
    for (std::int64_t row = 0; row < std::ssize(rows_); ++row) changed_rows_.push_back(row);
  }
  next_rows_.clear();
  changed_columns_.clear();
  auto row = changed_rows_.cbegin();
  for (std::int64_t box = 0; box < boxes; ++box) {
    if (changed_columns_.empty()) {
      if (row == changed_rows_.cend()) break;
      box = box_of_row_[*row];
    }
    const auto first_row = row;
    while (row != changed_rows_.cend() && *row < box_tops_[box + 1]) ++row;
    if (block.reshaped) add_reshaped_columns(block, box_tops_[box + 1] - box_tops_[box]);
    update_box(block, box, {first_row, row});
  }
  changed_rows_.swap(next_rows_);
}

// Counts as changed the columns whose diagonals meet a new column or the right border.
void DifferenceTable::add_reshaped_columns(const ColumnBlock& block, std::int64_t height) {
  const std::int64_t columns = std::ssize(block.rest);
  next_columns_.clear();
  auto changed = changed_columns_.cbegin();
  std::int64_t column = 0;
  const auto add = [&](std::int64_t begin, std::int64_t end) {
    for (column = std::max(column, begin); column < std::min(end, columns); ++column) {
      for (; changed != changed_columns_.cend() && *changed <= column; ++changed) {
        if (*changed < column) next_columns_.push_back(*changed);
      }
      next_columns_.push_back(column);
    }
  };
  add(block.new_begin - height, block.new_end + 1);
  add(columns - height, columns);
  changed_columns_.swap(next_columns_);
}

// Inside a box every cell is its diagonal neighbour plus the box's cost. So the differences up the
// left border and along the top come out, in that order, along the bottom and up the right border.
void DifferenceTable::update_box(ColumnBlock& block, std::int64_t box,
                                 std::span<const std::int64_t> rows) {
  const std::int64_t top = box_tops_[box];
  const std::int64_t bottom = box_tops_[box + 1] - 1;
  const std::int64_t columns = std::ssize(block.rest);
  const Fixed cost = cost_at(top, block.symbol);
  const std::int64_t rows_before = std::ssize(next_rows_);
  next_columns_.clear();

  const auto set_right = [&](std::int64_t row, Fixed up) {
    if (std::exchange(block.last[row].up, up) != up) next_rows_.push_back(row);
  };
  // `up` is the difference on diagonal `place` as a vertical one; as a horizontal one it is the
  // rest of the cost.
  const auto carry = [&](std::int64_t place, Fixed up) {
    if (place >= columns) {
      set_right(bottom - (place - columns), up);
    } else if (std::exchange(block.rest[place][box].bottom_left, cost - up) != cost - up) {
      next_columns_.push_back(place);
    }
    ++cells_;
    tick();
  };
  std::int64_t column = 0;
  const auto follow_top = [&] {
    for (bool moved = true; moved && column < columns; ++column) {
      Differences cell{0, cost};
      if (box > 0) {
        const Fixed above = block.rest[column][box - 1].bottom_left;
        const Fixed before = column == 0 ? block.first[top].up : block.rest[column - 1][box].top_up;
        const Fixed step = diagonal_step(above, before, cost);
        cell = {step - above, step - before};
      }
      moved = std::exchange(block.rest[column][box].top_up, cell.up) != cell.up;
      carry(bottom - top + column, cost - cell.left);
    }
  };

  for (auto row = rows.rbegin(); row != rows.rend() && *row > top; ++row) {
    carry(bottom - *row, block.first[*row].up);
  }
  if (!rows.empty() && rows.front() == top) follow_top();
  for (const std::int64_t changed : changed_columns_) {
    if (changed < column) continue;
    column = changed;
    follow_top();
  }
  set_right(top, block.rest.back()[box].top_up);
  std::reverse(next_rows_.begin() + rows_before, next_rows_.end());
  changed_columns_.swap(next_columns_);
}

double largest_cost(const CellCost& cost, std::span<const Run> rows, std::span<const Run> columns) {
  if (!cost.per_channel().subtracts()) return summary_of(cost).greatest;
  if (rows.empty() || columns.empty()) return 0;
  SymbolRange x;
  SymbolRange y;
  for (const Run& run : rows) x.include(cost, run.value);
  for (const Run& run : columns) y.include(cost, run.value);
  return largest_cost(cost, x, y);
}

}  // namespace timewarp
