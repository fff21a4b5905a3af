#include "core/eddc/edit_sweep.hpp"

#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/eddc/edit_sweep.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/dtw/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

// Every pointer is to the first of `count` cells, and may be read or written a vector beyond.
void edit_diagonal(const CostModel& model, const double* const* rows, const double* const* columns,
                   const double* last, const double* before_last, double* out, std::int64_t count) {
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

Vector<double> first_edit_column(const CostModel& model, std::span<const Letter> source) {
  Vector<double> column = filled(std::ssize(source) + 1, 0.0);
  for (std::size_t row = 0; row < source.size(); ++row) {
    column[row + 1] = column[row] + model.closed.del(source[row]);
    tick();
  }
  return column;
}

void advance_edit_column(const CostModel& model, std::span<const Letter> source,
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

}  // namespace timewarp
#endif
