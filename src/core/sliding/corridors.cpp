#include "core/sliding/corridors.hpp"

#include <algorithm>
#include <cmath>

#include "core/costs/cost_summary.hpp"
#include "core/costs/rounding.hpp"
#include "core/costs/step_times.hpp"
#include "core/dtw/dense/dense_path.hpp"

namespace timewarp {

std::int64_t Corridors::batch_for(std::int64_t width) {
  return std::clamp<std::int64_t>(width / 4, 64, 4096);
}

double Corridors::time_for(std::int64_t pattern_length, std::int64_t width, double full_time) {
  // Two paths in full, each of which takes two tables.
  return step_time::kCorridorLine * static_cast<double>(pattern_length + width) +
         4 * full_time / static_cast<double>(batch_for(width));
}

void Corridors::find_sums(std::span<const double> series, Vector<double>& sums) {
  const auto last = static_cast<std::int32_t>(std::ssize(series) - width_);
  sums.resize(last + 1);
  series_ = series;
  sums_ = sums;
  const auto are_whole = [](std::span<const double> symbols) {
    return std::all_of(symbols.begin(), symbols.end(), is_whole);
  };
  is_exact_ = cost_.per_channel().subtracts()
                  ? !cost_.has_channels() && are_whole(pattern_) && are_whole(series)
                  : summary_of(cost_).whole;
  const Path left = align_in_full(0);
  if (last > 0) fill_between(0, last, left, align_in_full(last));
}

// Of a path that is the best as its sum was rounded, over the best of all that were tried.
double Corridors::rounding_of(double sum) const {
  if (is_exact_ && sum < rounding::kExactWholes) return 0;
  return 2 * rounding::kOneRounding * static_cast<double>(std::ssize(pattern_) + width_) * sum;
}

Corridors::Path Corridors::align_in_full(std::int32_t start) {
  Path path;
  DensePath steps(cost_, pattern_, series_.subspan(start, width_));
  while (const std::optional<PathStep> step = steps.next()) {
    const auto column = static_cast<std::int32_t>(start + step->j);
    if (step->i == std::ssize(path.firsts)) {
      path.firsts.push_back(column);
      path.lasts.push_back(column);
    }
    path.lasts.back() = column;
    path.sum += step->cost;
  }
  // Each halving rounds again, but only along half as much.
  path.excess = 2 * rounding_of(path.sum);
  sums_[start] = path.sum;
  return path;
}

void Corridors::fill_between(std::int32_t before, std::int32_t after, const Path& left,
                             const Path& right) {
  if (after - before < 2) return;
  const std::int32_t start = before + (after - before) / 2;
  Path path;
  bool is_found = lay_out(start, left, right);
  if (is_found) {
    const auto squared = [](double x, double y) { return (x - y) * (x - y); };
    path.sum = cost_.rule == CellCost::Rule::squared ? cross(squared) : cross(cost_);
    path.excess = left.excess + right.excess + rounding_of(path.sum);
    is_found = path.sum < kInfinity && path.excess <= path.sum * rounding::kMethodError;
    sums_[start] = path.sum;
  }
  if (after - before == 2 && is_found) return;
  if (is_found) {
    trace(path);
  } else {
    path = align_in_full(start);
  }
  fill_between(before, start, left, path);
  fill_between(start, after, path, right);
}

// Says whether the corridor is small enough to keep, and quicker than a table in full. Each row
// has an infinite cell before it, and goes on with such cells as far as the next row does.
bool Corridors::lay_out(std::int32_t start, const Path& left, const Path& right) {
  constexpr double kMostCells = 1 << 22;
  constexpr double kMostShareOfTable = 0.3;
  const auto end = static_cast<std::int32_t>(start + width_ - 1);
  rows_.resize(pattern_.size());
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    rows_[i].first = std::clamp(std::min(left.firsts[i], right.firsts[i]), start, end);
    rows_[i].last = std::clamp(std::max(left.lasts[i], right.lasts[i]), start, end);
  }
  std::int64_t size = 0;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    rows_[i].origin = size + 1 - rows_[i].first;
    size += rows_[std::min(i + 1, rows_.size() - 1)].last - rows_[i].first + 2;
  }
  tick(std::ssize(rows_));
  const double table = static_cast<double>(width_) * static_cast<double>(rows_.size());
  const double most = std::min(std::max(kMostShareOfTable * table, 4096.0), kMostCells);
  if (static_cast<double>(size) > most) return false;
  if (size > std::ssize(cells_)) refill(cells_, size + size / 2, 0.0);
  return true;
}

template <typename Cost>
double Corridors::cross(Cost cost) {
  double* const cells = cells_.data();
  const double* const series = series_.data();
  double cell = 0;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const auto [first, last, origin] = rows_[i];
    const double symbol = pattern_[i];
    cells[origin + first - 1] = kInfinity;
    if (i == 0) {
      for (std::int64_t j = first; j <= last; ++j)
        cells[origin + j] = cell += cost(symbol, series[j]);
    } else {
      const std::int64_t above = rows_[i - 1].origin;
      for (std::int64_t j = rows_[i - 1].last + 1; j <= last; ++j) cells[above + j] = kInfinity;
      cell = kInfinity;
      for (std::int64_t j = first; j <= last; ++j) {
        cell = cost(symbol, series[j]) +
               std::min(std::min(cells[above + j - 1], cells[above + j]), cell);
        cells[origin + j] = cell;
      }
    }
    tick(last - first + 1);
  }
  return cell;
}

void Corridors::trace(Path& path) const {
  path.firsts.resize(rows_.size());
  path.lasts.resize(rows_.size());
  std::int32_t j = rows_.back().last;
  for (std::size_t i = rows_.size() - 1; i > 0; --i) {
    const std::int64_t row = rows_[i].origin;
    const std::int64_t above = rows_[i - 1].origin;
    path.lasts[i] = j;
    while (cells_[row + j - 1] < std::min(cells_[above + j - 1], cells_[above + j])) --j;
    path.firsts[i] = j;
    j -= cells_[above + j - 1] <= cells_[above + j] ? 1 : 0;
  }
  path.firsts[0] = rows_[0].first;
  path.lasts[0] = j;
  tick(std::ssize(rows_) + width_);
}

}  // namespace timewarp
