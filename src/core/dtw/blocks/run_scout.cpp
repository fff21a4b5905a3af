#include "core/dtw/blocks/run_scout.hpp"

#include <algorithm>
#include <cmath>

#include "core/costs/rounding.hpp"
#include "core/series/run_lists.hpp"

namespace timewarp {
namespace {

class RunScout {
 public:
  // There are no fewer rows than columns.
  RunScout(const CellCost& cost, std::span<const Run> rows, std::span<const Run> columns, Band band)
      : cost_(cost), rows_(rows), columns_(columns), band_(band), starts_(starts_of(rows)) {}

  double cross(std::int64_t radius, double limit) {
    const std::int64_t count = std::ssize(rows_);
    const std::int64_t stride = (count - 1) / std::ssize(columns_) + 1;
    refill(sums_, count + 1, kInfinity);
    std::int64_t best = -1;
    std::int64_t first = 0;
    std::int64_t end = 0;
    std::int64_t j = 0;
    for (const Run& column : columns_) {
      const std::int64_t begin = std::max(first, best - radius);
      double corner = j == 0 ? 0 : kInfinity;
      if (begin > first) corner = sums_[begin - 1];
      first = begin;
      // The window never shrinks at its end, so no sum in it is from an earlier column.
      end =
          &column == &columns_.back() ? count : std::clamp(best + stride + radius + 1, end, count);
      j += column.length;
      const auto width = static_cast<double>(column.length);
      const std::int64_t expected = best + 1;
      double above = kInfinity;
      best = first;
      for (std::int64_t row = first; row < end; ++row) {
        const auto height = static_cast<double>(rows_[row].length);
        const double cost = cost_(rows_[row].value, column.value);
        const double left = sums_[row];
        above = std::min(
            {corner + cost * std::max(height, width), left + cost * width, above + cost * height});
        // Between two cells in the band, such a step stays in it.
        if (!band_.contains(j - starts_[row + 1])) above = kInfinity;
        sums_[row] = above;
        corner = left;
        if (above < sums_[best] || (above == sums_[best] && row <= expected)) best = row;
      }
      tick(end - first);
      if (sums_[best] >= limit) return kInfinity;
    }
    return sums_[count - 1];
  }

  // Whether a sum of `limit` goes this many runs down the first column.
  [[nodiscard]] bool reaches(double limit, std::int64_t runs) const {
    double sum = 0;
    for (const Run& run : rows_.first(std::min(runs, std::ssize(rows_)))) {
      sum += cost_(run.value, columns_[0].value) * static_cast<double>(run.length);
      tick();
    }
    return sum <= limit;
  }

 private:
  CellCost cost_;
  std::span<const Run> rows_;
  std::span<const Run> columns_;
  Band band_;
  Vector<std::int64_t> starts_;
  Vector<double> sums_;
};

}  // namespace

double scouted_run_limit(const CellCost& cost, std::span<const Run> a, std::span<const Run> b,
                         Band band, double limit) {
  constexpr std::int64_t kFewestRuns = 48;
  constexpr std::int64_t kFirstRadius = 8;
  constexpr std::int64_t kGrowth = 8;
  if (a.size() < b.size())
    return scouted_run_limit(cost.transposed(), b, a, band.transposed(), limit);
  if (std::ssize(b) < kFewestRuns || 64 * std::ssize(a) > memory_available()) return limit;
  // A band that is a few runs wide leaves nothing to gain, and few corners to pass through.
  const double runs_in_band = static_cast<double>(band.width()) * static_cast<double>(b.size()) /
                              static_cast<double>(total_length(b));
  const double widest = std::min(runs_in_band, static_cast<double>(b.size())) / 4;
  RunScout scout(cost, a, b, band);
  for (std::int64_t radius = kFirstRadius; static_cast<double>(radius) <= widest;
       radius *= kGrowth) {
    const double sum = scout.cross(radius, limit);
    limit = std::min(limit, sum == 0 ? 0 : rounding::above(sum * rounding::kAlongAnyPath));
    // A block of the table takes as long as some dozens of the scout's.
    if (!scout.reaches(limit, radius)) break;
  }
  return limit;
}

}  // namespace timewarp
