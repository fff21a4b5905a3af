#include "core/dtw/frontier/runs_path.hpp"

#include <tuple>

#include "core/costs/rounding.hpp"
#include "core/costs/symbols.hpp"
#include "core/dtw/blocks/run_scout.hpp"
#include "core/dtw/frontier/piece_join.hpp"
#include "core/series/run_lists.hpp"

namespace timewarp {
namespace {

template <typename Iterator>
Vector<Piece> column_after(Frontier frontier, Iterator begin, Iterator end) {
  std::for_each(begin, end, [&](const Run& run) { frontier.advance(run); });
  return frontier.last_column();
}

// The left box takes `upper` rows and the right one `lower`; they share a row or just meet.
struct Crossing {
  // Ties go to the crossing nearest the straight line, and then to a diagonal step, so that a
  // series against itself gives the diagonal.
  [[nodiscard]] auto rank() const { return std::tuple(left_sum + right_sum, offset, lower); }

  double left_sum = kInfinity;
  double right_sum = kInfinity;
  std::int64_t offset = 0;
  std::int64_t upper = 0;
  std::int64_t lower = 0;
};

// `backward` counts its rows from the bottom. A level overlap is least everywhere, so the row on
// the straight line is tried as well as its ends.
Crossing best_crossing(const Vector<Piece>& forward, const Vector<Piece>& backward,
                       std::int64_t height, std::int64_t straight) {
  Crossing best;
  for (const std::int64_t shared : {0, 1}) {
    const std::int64_t mirror = height - 2 + shared;
    for_each_overlap(forward, backward, mirror, [&](const PieceOverlap& overlap) {
      for (const std::int64_t row : {overlap.first, overlap.last, straight - 1}) {
        if (row < overlap.first || row > overlap.last) continue;
        const Crossing crossing{overlap.forward_at(row), overlap.backward_at(row),
                                std::abs(row + 1 - straight), row + 1, mirror - row + 1};
        if (crossing.rank() < best.rank()) best = crossing;
      }
    });
  }
  return best;
}

}  // namespace

RunsPath::RunsPath(const Scoring& scoring, const Series& a, const Series& b, Band band)
    : cost_(scoring.cell()), band_(band) {
  if (a.empty() || b.empty()) return;
  require_memory(static_cast<double>(2 * a.run_count() + b.run_count()) * 24, "dtw_path");
  a_ = symbol_runs(scoring, a);
  b_ = symbol_runs(scoring, b);
  a_starts_ = starts_of(a_);
  b_starts_ = starts_of(b_);
  boxes_.push_back(
      {0, a.length(), 0, std::ssize(b_), scouted_run_limit(cost_, a_, b_, band, kInfinity)});
}

std::optional<PathStep> RunsPath::next() {
  if (!find_leg()) return std::nullopt;
  const PathStep step = legs_[leg_].step;
  follow_leg(1);
  return step;
}

std::optional<PathLeg> RunsPath::next_leg() {
  if (!find_leg()) return std::nullopt;
  return legs_[leg_++];
}

void RunsPath::skip(std::int64_t steps) {
  while (steps > 0 && find_leg()) steps -= follow_leg(steps);
}

bool RunsPath::find_leg() {
  while (leg_ == legs_.size()) {
    if (boxes_.empty()) return false;
    const RunBox box = boxes_.back();
    boxes_.pop_back();
    read_rows(box);
    if (box.end_run - box.first_run == 1) {
      trace(box);
    } else {
      split(box);
    }
  }
  return true;
}

std::int64_t RunsPath::follow_leg(std::int64_t steps) {
  tick();
  PathLeg& leg = legs_[leg_];
  steps = std::min(steps, leg.count);
  leg.advance(steps);
  if (leg.count == 0) ++leg_;
  return steps;
}

void RunsPath::read_rows(const RunBox& box) {
  rows_.clear();
  const std::int64_t end = box.i + box.height;
  auto run = std::upper_bound(a_starts_.begin(), a_starts_.end(), box.i) - a_starts_.begin() - 1;
  for (; a_starts_[run] < end; ++run) {
    rows_.push_back(
        {a_[run].value, std::min(a_starts_[run + 1], end) - std::max(a_starts_[run], box.i)});
    tick();
  }
}

void RunsPath::split(const RunBox& box) {
  const std::int64_t middle = (box.first_run + box.end_run) / 2;
  const std::int64_t j = b_starts_[box.first_run];
  const std::int64_t width = b_starts_[box.end_run] - j;
  FrontierOptions options{.limit = box.sum * rounding::kBetweenMethods,
                          .band = band_.relative_to(j - box.i)};
  const Vector<Piece> forward = column_after(Frontier(cost_, rows_, options),
                                             b_.begin() + box.first_run, b_.begin() + middle);
  std::reverse(rows_.begin(), rows_.end());
  options.band = options.band.relative_to(width - box.height).transposed();
  const Vector<Piece> backward =
      column_after(Frontier(cost_, rows_, options), b_.rend() - box.end_run, b_.rend() - middle);

  const auto straight =
      static_cast<std::int64_t>(__int128_t{box.height} * (b_starts_[middle] - j) / width);
  const Crossing best = best_crossing(forward, backward, box.height, straight);
  require_finite_sum(best.left_sum + best.right_sum);
  boxes_.push_back(
      {box.i + box.height - best.lower, best.lower, middle, box.end_run, best.right_sum});
  boxes_.push_back({box.i, best.upper, box.first_run, middle, best.left_sum});
}

// Every row is visited once, diagonally while columns last, and any columns to spare are spent in
// the cheapest row. That keeps between the diagonals of the box's corners, and so within the band.
void RunsPath::trace(const RunBox& box) {
  const auto [symbol, width] = b_[box.first_run];
  const Run* cheapest = rows_.data();
  for (const Run& run : rows_) {
    if (cost_(run.value, symbol) < cost_(cheapest->value, symbol)) cheapest = &run;
    tick();
  }

  legs_.clear();
  leg_ = 0;
  std::int64_t i = box.i;
  std::int64_t j = b_starts_[box.first_run];
  const std::int64_t last_column = j + width - 1;
  double sum = 0;
  const auto add_leg = [&](std::int64_t count, std::int64_t down, std::int64_t right, double cost) {
    if (count <= 0) return;
    legs_.push_back({{i, j, cost}, count, down, right});
    i += count * down;
    j += count * right;
    sum += cost * static_cast<double>(count);
  };
  for (const Run& run : rows_) {
    const double cost = cost_(run.value, symbol);
    if (&run == cheapest) add_leg(width - box.height, 0, 1, cost);
    const std::int64_t diagonal = std::min(run.length, last_column - j);
    add_leg(diagonal, 1, 1, cost);
    add_leg(run.length - diagonal, 1, 0, cost);
    tick(4);
  }
  require_finite_sum(sum);
}

}  // namespace timewarp
