#include "core/dtw/dense/dense.hpp"

#include <cassert>

#include "core/costs/symbols.hpp"
#include "core/dtw/dense/narrow_band.hpp"
#include "core/dtw/dense/scout.hpp"
#include "core/dtw/dense/small_kernels.hpp"
#include "core/dtw/dense/whole_sweep.hpp"

namespace timewarp {

double dense_sum(const CellCost& cost, std::span<const double> a, std::span<const double> b,
                 Band band, double limit, DenseScratch& scratch) {
  assert(!a.empty() && !b.empty());

  // A strip wastes a few steps at each end, so strips run along the longer side.
  if (a.size() < b.size()) {
    return dense_sum(cost.transposed(), b, a, band.transposed(), limit, scratch);
  }
  Sweep sweep{cost, a, band, limit};
  if (!cost.has_channels()) {
    constexpr std::int64_t kMostShortRows = 256;
    const bool is_whole_table = band.low <= 1 - std::ssize(a) && band.high >= std::ssize(b) - 1;
    if (is_whole_table && std::ssize(b) <= kMostShortColumns && std::ssize(a) <= kMostShortRows)
      return short_table_sum(sweep, b);
    if (const std::optional<double> sum = narrow_band_sum(sweep, b, scratch.column.cells))
      return *sum;
  }
  sweep.limit = scouted_limit(sweep, b, scratch.column);
  advance_from_start(sweep, scratch.column, b, scratch.wholes);
  return scratch.column.cells.back();
}

double dense_sum(const Scoring& scoring, const Series& a, const Series& b, Band band, double limit,
                 DenseScratch& scratch) {
  require_memory(expansion_bytes(scoring, a) + expansion_bytes(scoring, b) +
                     static_cast<double>(a.length() + b.length()) * sizeof(double),
                 "method dense", "For series with long runs, use method auto or runs.");
  return dense_sum(scoring.cell(), expand_symbols(scoring, a, scratch.a),
                   expand_symbols(scoring, b, scratch.b), band, limit, scratch);
}

}  // namespace timewarp
