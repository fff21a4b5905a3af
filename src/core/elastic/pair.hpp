// Two series as a measure's file gets them, and the pieces that the measures share.
#pragma once

#include "core/costs/rounding.hpp"
#include "core/dtw/dense/wave.hpp"
#include "core/elastic/elastic.hpp"

namespace timewarp {

// Neither side is empty. A measure returns its distance, or any value above the cutoff if it is
// above, or infinity if a sum overflows.
struct ElasticPair {
  CellCost cost;
  bool is_rooted;
  std::span<const double> a;
  std::span<const double> b;
  Band band;
  double cutoff;
  ElasticScratch& scratch;

  // The whole table, whose first cell is 0 and whose borders are otherwise infinite.
  [[nodiscard]] Wave wave(double limit) const {
    scratch.dense.column.reset(std::ssize(a));
    return {.sweep = {cost, a, band, limit}, .columns = b};
  }
  [[nodiscard]] Column& column() const { return scratch.dense.column; }
  [[nodiscard]] double last_cell() const { return column().cells.back(); }

  // Gives column 0 the cells that `border` has, as far as the band and the limit allow.
  void set_left(const Wave& wave, std::span<const double> border) const {
    column().last = std::min(std::ssize(border) - 1, -band.low);
    std::copy_n(border.begin(), column().last + 1, column().cells.begin());
    column().keep_live_rows(0, column().last, wave.sweep.limit);
  }

  // For the measures that add plain costs. No sum above the limit has a distance within the cutoff.
  [[nodiscard]] double distance_of(double sum) const { return is_rooted ? std::sqrt(sum) : sum; }
  [[nodiscard]] double sum_limit() const {
    return is_rooted ? rounding::above(cutoff * cutoff) : cutoff;
  }
};

// The Euclidean norm of x - y over the channels, where `y` is a symbol too.
inline double norm_between(const CellCost& cost, double x, double y) {
  if (cost.has_channels()) return std::sqrt(cost(x, y));
  return cost.subtracts() ? std::abs(x - y) : cost(x, y);
}

// The same from a symbol to the element that has `level` in every channel.
inline double norm_from(const CellCost& cost, double x, double level) {
  if (!cost.has_channels()) return std::abs(x - level);
  double sum = 0;
  for (const double number : std::span(numbers_at(x), cost.channels))
    sum += (number - level) * (number - level);
  return std::sqrt(sum);
}

// Makes `out` hold value(0), value(1) and so on, which are computed in that order.
template <typename Value>
std::span<const double> tabulate(std::size_t count, int work_each, Vector<double>& out,
                                 Value value) {
  refill(out, static_cast<std::int64_t>(count), 0.0);
  for (std::size_t index = 0; index < count; ++index, tick(work_each)) out[index] = value(index);
  return out;
}

}  // namespace timewarp
