#include "core/edit/edit_sweep.hpp"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/edit/edit_sweep.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/costs/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

// Every pointer is to the first of `count` cells, and may be read or written a vector beyond.
void edit_diagonal(const ClosedCosts& model, const double* const* rows,
                   const double* const* columns, const double* last, const double* before_last,
                   double* out, std::int64_t count) {
  const CellCost table = model.closed.mut_cell();
  const bool uniform = model.uniform_mut.has_value();
  const Vec uniform_cost = broadcast(model.uniform_mut.value_or(0));
  const double* const row_letters = rows[0];
  const double* const deletions = rows[1];
  const double* const column_letters = columns[0];
  const double* const insertions = columns[1];
  for (std::int64_t at = 0; at < count; at += kLanes) {
    const Vec x = hn::LoadU(kDoubles, row_letters + at);
    const Vec y = hn::LoadU(kDoubles, column_letters + at);
    const Vec mutation = uniform ? hn::IfThenZeroElse(hn::Eq(x, y), uniform_cost)
                                 : cell_costs<CellCost::Rule::table>(table, x, y);
    const Vec mutated = hn::Add(hn::LoadU(kDoubles, before_last + at - 1), mutation);
    const Vec deleted =
        hn::Add(hn::LoadU(kDoubles, last + at - 1), hn::LoadU(kDoubles, deletions + at));
    const Vec inserted =
        hn::Add(hn::LoadU(kDoubles, last + at), hn::LoadU(kDoubles, insertions + at));
    hn::StoreU(hn::Min(mutated, hn::Min(deleted, inserted)), kDoubles, out + at);
  }
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(edit_diagonal);

namespace {

// Crosses the table in strips of 64 rows, holding only which cells are one `cost` above or below
// their neighbour. `steps` carries that along a strip's last row: bit 0 above, bit 1 below.
void advance_by_bits(double cost, std::span<const Letter> source, std::span<const Letter> target,
                     std::span<double> column) {
  using Word = std::uint64_t;
  if (cost == 0) return;
  Letter highest = 0;
  for (const std::span<const Letter> letters : {source, target}) {
    for (const Letter letter : letters) highest = std::max(highest, letter);
    tick(std::ssize(letters));
  }
  Vector<Word> matches = filled<Word>(highest + 1, 0);
  Vector<std::uint8_t> carried = filled<std::uint8_t>(std::ssize(target), 1);
  Word* const match_of = matches.data();
  std::uint8_t* const steps = carried.data();
  double above = column[0];
  double operations = std::round(above / cost) + static_cast<double>(target.size());
  column[0] = operations * cost;
  for (std::size_t top = 0; top < source.size(); top += 64) {
    const auto strip = source.subspan(top, std::min<std::size_t>(64, source.size() - top));
    const std::span<double> cells = column.subspan(top + 1, strip.size());
    Word up = 0;
    Word down = 0;
    for (std::size_t row = 0; row < strip.size(); ++row) {
      match_of[strip[row]] |= Word{1} << row;
      // Between overflowed cells this is NaN, which counts as a rise.
      const double change = cells[row] - std::exchange(above, cells[row]);
      up |= Word{!(change <= cost / 2)} << row;
      down |= Word{change < -cost / 2} << row;
    }
    for (std::int64_t left = 0; left < std::ssize(target); left += kPollInterval) {
      const std::int64_t right = std::min(left + kPollInterval, std::ssize(target));
      for (std::int64_t at = left; at < right; ++at) {
        const Word rise_in = steps[at] & 1U;
        const Word fall_in = steps[at] >> 1U;
        const Word match = match_of[target[at]];
        const Word free_down = match | down;
        const Word free_across = ((((match | fall_in) & up) + up) ^ up) | match | fall_in;
        const Word rise = down | ~(free_across | up);
        const Word fall = up & free_across;
        steps[at] = static_cast<std::uint8_t>(rise >> 63U | fall >> 63U << 1U);
        const Word rise_above = rise << 1U | rise_in;
        up = fall << 1U | fall_in | ~(free_down | rise_above);
        down = rise_above & free_down;
      }
      tick(right - left);
    }
    for (std::size_t row = 0; row < strip.size(); ++row) {
      match_of[strip[row]] = 0;
      operations += static_cast<int>(up >> row & 1U) - static_cast<int>(down >> row & 1U);
      cells[row] = operations * cost;
    }
    tick(64);
  }
}

void advance_by_diagonals(const ClosedCosts& model, std::span<const Letter> source,
                          std::span<const Letter> target, std::span<double> column) {
  constexpr std::int64_t kOverrun = 8;
  const std::int64_t m = std::ssize(source);
  const std::int64_t n = std::ssize(target);
  const std::int64_t height = m + 1 + kOverrun;
  const std::int64_t width = n + kOverrun;
  Vector<double> space = filled(5 * height + 2 * width, 0.0);
  // A diagonal is indexed by row, so the target is laid out backwards.
  double* const row_letters = space.data();
  double* const deletions = row_letters + height;
  double* const column_letters = deletions + height;
  double* const insertions = column_letters + width;
  double* before_last = insertions + width;
  double* last = before_last + height;
  double* next = last + height;
  for (std::int64_t row = 1; row <= m; ++row) {
    row_letters[row] = source[row - 1];
    deletions[row] = model.closed.del(source[row - 1]);
    tick();
  }
  for (std::int64_t at = 1; at <= n; ++at) {
    column_letters[n - at] = target[at - 1];
    insertions[n - at] = model.closed.ins(target[at - 1]);
    tick();
  }

  last[0] = column[0];
  for (std::int64_t sum = 1; sum <= m + n; ++sum) {
    const std::int64_t top = std::max<std::int64_t>(1, sum - n);
    const std::int64_t count = std::min(m, sum - 1) - top + 1;
    const double* const rows[] = {row_letters + top, deletions + top};
    const double* const columns[] = {column_letters + (n - sum + top),
                                     insertions + (n - sum + top)};
    HWY_DYNAMIC_DISPATCH(edit_diagonal)
    (model, rows, columns, last + top, before_last + top, next + top, count);
    if (sum <= n) next[0] = last[0] + insertions[n - sum];
    if (sum <= m) next[sum] = column[sum];
    if (sum >= n) column[sum - n] = next[sum - n];
    before_last = std::exchange(last, std::exchange(next, before_last));
    tick(count + 8);
  }
}

}  // namespace

Vector<double> first_edit_column(const ClosedCosts& model, std::span<const Letter> source) {
  Vector<double> column = filled(std::ssize(source) + 1, 0.0);
  for (std::size_t row = 0; row < source.size(); ++row) {
    column[row + 1] = column[row] + model.closed.del(source[row]);
    tick();
  }
  return column;
}

void advance_edit_column(const ClosedCosts& model, std::span<const Letter> source,
                         std::span<const Letter> target, std::span<double> column) {
  if (model.levenshtein) return advance_by_bits(model.closed.ins(0), source, target, column);
  advance_by_diagonals(model, source, target, column);
}

}  // namespace timewarp
#endif
