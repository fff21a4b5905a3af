#include "core/track/followers/edit_rule.hpp"

#include <algorithm>

#include "core/costs/step_times.hpp"
#include "core/edit/edit_distance.hpp"
#include "core/edit/edit_sweep.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kLongestSource = std::int64_t{1} << 22;
constexpr std::int64_t kLettersPerSweep = std::int64_t{1} << 16;
constexpr double kGap = 0;

double cell_time(const Alphabet& alphabet) {
  return alphabet.model().levenshtein ? step_time::kEditBitCell : step_time::kEditCell;
}

LetterRuns runs_towards(Direction direction, const Alphabet& alphabet, const Series& series) {
  LetterRuns runs = alphabet.encode(series);
  if (direction == Direction::backward) std::reverse(runs.begin(), runs.end());
  return runs;
}

Checkpoint edit_checkpoint(std::int64_t index, std::span<const double> column) {
  Checkpoint kept;
  kept.index = index;
  kept.top = column.front();
  kept.cells.assign(column.begin() + 1, column.end());
  tick(std::ssize(column));
  return kept;
}

// The plain function drops what the two series share at their ends, and clips long runs.
double plain_cells(const Alphabet& alphabet, const Series& reference, const Series& series) {
  LetterRuns source = alphabet.encode(reference);
  LetterRuns target = alphabet.encode(series);
  trim_shared_ends(source, target);
  const auto clipped = [](const LetterRuns& runs, std::int64_t longest) {
    double length = 0;
    for (const LetterRun& run : runs) length += static_cast<double>(std::min(run.length, longest));
    return length;
  };
  const double rows = clipped(source, length_of(target));
  return rows * clipped(target, static_cast<std::int64_t>(rows));
}

Vector<double> with_gaps(const Alphabet& alphabet, const Series& series) {
  Vector<double> symbols = filled(2 * series.length() + 1, kGap);
  const Vector<Letter> letters = expand(alphabet.encode(series));
  for (std::size_t at = 0; at < letters.size(); ++at) symbols[2 * at + 1] = letters[at] + 1;
  tick(std::ssize(letters));
  return symbols;
}

}  // namespace

bool EditRule::accept(const Series& series) {
  // A letter that the costs do not name can open a cheaper way between two that they do.
  const ClosedCosts* before = alphabet_ ? &alphabet_->model() : nullptr;
  alphabet_.emplace(costs_, reference_, series);
  series_ = series;
  if (before == nullptr || before == &alphabet_->model()) return true;
  gap_costs_.clear();
  return false;
}

ColumnRule::TableShape EditRule::shape() const {
  const std::int64_t m = reference_.length();
  const std::int64_t n = series_.length();
  TableShape shape{.rows = m,
                   .warping = false,
                   .steps = n,
                   .column_bytes = static_cast<double>(m * sizeof(double)),
                   .time = (step_time::kEditLine + cell_time(*alphabet_) * static_cast<double>(m)) *
                           static_cast<double>(n),
                   .warping_size = std::nullopt};
  if (m > kLongestSource) shape.time = kInfinity;
  if (alphabet_->model().symmetric) {
    shape.warping_size.emplace(SeriesSize(2 * m + 1, 2 * m + 1), SeriesSize(2 * n + 1, 2 * n + 1));
  }
  return shape;
}

double EditRule::plain_sum(Effort& effort) {
  effort.cells += plain_cells(*alphabet_, reference_, series_);
  return edit_sum(*alphabet_, alphabet_->encode(reference_), alphabet_->encode(series_));
}

double EditRule::plain_time() {
  return plain_cells(*alphabet_, reference_, series_) * cell_time(*alphabet_);
}

Checkpoint EditRule::walk(const Walk& walk, Effort& effort) {
  const ClosedCosts& model = alphabet_->model();
  const Vector<Letter> source = expand(runs_towards(walk.direction, *alphabet_, reference_));
  Vector<double> column = first_edit_column(model, source);
  std::int64_t index = 0;
  if (walk.from != nullptr) {
    require_state(walk.from->cells.size() == source.size());
    index = walk.from->index;
    column.front() = walk.from->top;
    std::copy(walk.from->cells.begin(), walk.from->cells.end(), column.begin() + 1);
  }

  const LetterRuns runs = runs_towards(walk.direction, *alphabet_, series_);
  auto run = runs.begin();
  std::int64_t run_start = 0;
  std::int64_t next_kept = index + walk.spacing;
  Vector<Letter> batch;
  while (index < walk.end) {
    const std::int64_t stop = std::min({walk.end, next_kept, index + kLettersPerSweep});
    for (batch.clear(); index < stop; ++index) {
      for (; index >= run_start + run->length; ++run) run_start += run->length;
      batch.push_back(run->letter);
    }
    advance_edit_column(model, source, batch, column);
    const auto rows = static_cast<double>(source.size());
    effort.cells += rows * static_cast<double>(batch.size());
    effort.time +=
        rows * (step_time::kEditLine + cell_time(*alphabet_) * static_cast<double>(batch.size()));
    if (index == next_kept) {
      walk.keep(edit_checkpoint(index, column));
      next_kept += walk.spacing;
    }
  }
  return edit_checkpoint(index, column);
}

// Symbol 0 is the gap, and letter a is symbol a + 1.
Warping EditRule::as_warping() {
  const LetterCosts& costs = alphabet_->costs();
  const std::int64_t side = costs.named + 2;
  if (gap_costs_.empty()) {
    refill(gap_costs_, side * side, 0.0);
    for (Letter a = 0; a <= costs.named; ++a) {
      gap_costs_[(a + 1) * side] = costs.del(a);
      gap_costs_[a + 1] = costs.ins(a);
      // The last row and column stand for any two different letters that the costs do not name.
      for (Letter b = 0; b <= costs.named; ++b) {
        gap_costs_[(a + 1) * side + b + 1] = costs.mut(a, b == costs.named ? b + 1 : b);
      }
      tick(side);
    }
    gap_summary_ = summarize_matrix(gap_costs_, side);
  }
  const auto stride = static_cast<double>(side);
  Warping warping{{CellCost::Rule::table, gap_costs_.data(), stride - 1, stride, 1, &gap_summary_},
                  {},
                  with_gaps(*alphabet_, series_)};
  for (const double symbol : with_gaps(*alphabet_, reference_)) warping.rows.push_back({symbol, 1});
  return warping;
}

double EditRule::distance_of(double sum) const { return alphabet_->model().distance_of(sum); }

double EditRule::unit() const { return alphabet_->model().unit / alphabet_->model().scale; }

}  // namespace timewarp
