#include "core/dtw/dense/dense_path.hpp"

#include <cmath>
#include <tuple>

#include "core/costs/rounding.hpp"
#include "core/costs/symbols.hpp"
#include "core/dtw/dense/scout.hpp"
#include "core/dtw/dense/whole_sweep.hpp"

namespace timewarp {
namespace {

// Boxes up to this many cells are traced from a whole table.
constexpr std::int64_t kSmallBox = 1024;

Vector<double> reversed(std::span<const double> symbols) {
  Vector<double> copy;
  copy.reserve(symbols.size());
  for (auto symbol = symbols.rbegin(); symbol != symbols.rend(); ++symbol) {
    copy.push_back(*symbol);
    tick();
  }
  return copy;
}

std::span<const double> from_end(const Vector<double>& reversed, std::int64_t begin,
                                 std::int64_t count) {
  return std::span(reversed).subspan(std::ssize(reversed) - begin - count, count);
}

}  // namespace

DensePath::DensePath(const Scoring& scoring, const Series& a, const Series& b, Band band)
    : cost_(scoring.cell()), band_(band) {
  if (a.empty() || b.empty()) return;
  require_memory(expansion_bytes(scoring, a) + expansion_bytes(scoring, b) +
                     static_cast<double>(3 * a.length() + b.length()) * sizeof(double),
                 "dtw_path");
  a_ = expand_symbols(scoring, a, a_storage_);
  b_ = expand_symbols(scoring, b, b_storage_);
  begin();
}

DensePath::DensePath(const CellCost& cost, std::span<const double> a, std::span<const double> b)
    : cost_(cost), band_(Band::around(std::ssize(a), std::ssize(b), std::nullopt)), a_(a), b_(b) {
  begin();
}

void DensePath::begin() {
  a_reversed_ = reversed(a_);
  b_reversed_ = reversed(b_);
  boxes_.push_back(
      {0, 0, std::ssize(a_), std::ssize(b_), scouted_limit({cost_, a_, band_}, b_, forward_)});
}

std::optional<PathStep> DensePath::next() {
  while (steps_.empty()) {
    if (boxes_.empty()) return std::nullopt;
    const Box box = boxes_.back();
    boxes_.pop_back();
    if (box.height <= kSmallBox / box.width) {
      trace(box);
    } else if (box.width == 1) {
      // A single column has only one path; its cells go out a small box at a time.
      if (std::isinf(box.sum)) {
        forward_.reset(box.height);
        advance({cost_, a_}, forward_, b_);
        require_finite_sum(forward_.cells.back());
      }
      boxes_.push_back({box.i + kSmallBox, box.j, box.height - kSmallBox, 1, 0});
      boxes_.push_back({box.i, box.j, kSmallBox, 1, 0});
    } else {
      split(box);
    }
  }
  const PathStep step = steps_.back();
  steps_.pop_back();
  return step;
}

void DensePath::split(const Box& box) {
  const std::int64_t left = box.width / 2;
  const std::int64_t right = box.width - left;
  const double limit = box.sum * rounding::kBetweenOrders;
  const Band band = band_.relative_to(box.j - box.i);
  advance_from_start({cost_, a_.subspan(box.i, box.height), band, limit}, forward_,
                     b_.subspan(box.j, left), wholes_);
  advance_from_start({cost_, from_end(a_reversed_, box.i, box.height),
                      band.relative_to(box.width - box.height).transposed(), limit},
                     backward_, from_end(b_reversed_, box.j + left, right), wholes_);

  // The left box takes `upper` rows and the right one `lower`; they share a row or just meet. Ties
  // go to the crossing nearest the straight line, so a series against itself gives the diagonal.
  const double straight =
      static_cast<double>(box.height) * static_cast<double>(left) / static_cast<double>(box.width);
  std::tuple<double, double, std::int64_t, std::int64_t> best{kInfinity, kInfinity, 0, 0};
  for (std::int64_t upper = forward_.first; upper <= forward_.last; ++upper) {
    for (const std::int64_t lower : {box.height - upper, box.height - upper + 1}) {
      best = std::min(best, {forward_.cells[upper] + backward_.cells[lower],
                             std::abs(static_cast<double>(upper) - straight), lower, upper});
    }
    tick(2);
  }
  const auto [sum, offset, lower, upper] = best;
  require_finite_sum(sum);
  boxes_.push_back(
      {box.i + box.height - lower, box.j + left, lower, right, backward_.cells[lower]});
  boxes_.push_back({box.i, box.j, upper, left, forward_.cells[upper]});
}

void DensePath::trace(const Box& box) {
  const std::int64_t stride = box.width + 1;
  const Band band = band_.relative_to(box.j - box.i);
  refill(table_, (box.height + 1) * stride, kInfinity);
  const auto cell = [&](std::int64_t i, std::int64_t j) -> double& {
    return table_[i * stride + j];
  };
  const auto cost = [&](std::int64_t i, std::int64_t j) {
    return cost_(a_[box.i + i - 1], b_[box.j + j - 1]);
  };
  cell(0, 0) = 0;
  for (std::int64_t i = 1; i <= box.height; ++i) {
    const std::int64_t last = std::min(box.width, i + band.high);
    for (std::int64_t j = std::max<std::int64_t>(1, i + band.low); j <= last; ++j) {
      cell(i, j) = cost(i, j) + std::min({cell(i - 1, j - 1), cell(i - 1, j), cell(i, j - 1)});
    }
  }
  require_finite_sum(cell(box.height, box.width));

  for (std::int64_t i = box.height, j = box.width; i > 0;) {
    steps_.push_back({box.i + i - 1, box.j + j - 1, cost(i, j)});
    const double diagonal = cell(i - 1, j - 1);
    const double up = cell(i - 1, j);
    const double left = cell(i, j - 1);
    if (diagonal <= std::min(up, left)) {
      --i;
      --j;
    } else if (up <= left) {
      --i;
    } else {
      --j;
    }
  }
}

}  // namespace timewarp
