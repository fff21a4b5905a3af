#include "core/track/followers/warp_rule.hpp"

#include <algorithm>
#include <cassert>

#include "core/costs/step_times.hpp"
#include "core/costs/symbols.hpp"
#include "core/costs/text.hpp"
#include "core/dtw/dense/sweep.hpp"
#include "core/dtw/distance.hpp"
#include "core/search/searcher.hpp"

namespace timewarp {
namespace {

// A whole number of strips on every vector target. A search lowers its limit after each batch.
constexpr std::int64_t kBatchColumns = 480;
constexpr std::int64_t kLongestExpansion = std::int64_t{1} << 22;

// `cells` starts at `first_row`.
void expand_pieces(std::span<const Piece> pieces, std::int64_t first_row, std::span<double> cells) {
  for (const Piece& piece : pieces) {
    for (std::int64_t row = 0; row < piece.length; ++row)
      cells[piece.start - first_row + row] = piece.at(row);
    tick(piece.length);
  }
}

}  // namespace

// A column on its way through the series, held by the sweep or by a frontier.
class WarpRule::Walker {
 public:
  Walker(WarpRule& rule, const Walk& walk, Effort& effort)
      : rule_(rule), walk_(walk), effort_(effort), rows_(rule.reference_.length()) {
    const Checkpoint origin;
    const Checkpoint& from = walk.from == nullptr ? origin : *walk.from;
    if (rule.search_) best_ = from.best;
    limit_ = std::min(walk.limit, from.limit);
    if (!from.cells.empty() && rule.column_time_ < kInfinity) {
      enter_sweep(from);
    } else if (from.index > 0) {
      enter_frontier(from);
    }
  }

  void take(Run run) {
    choose_for(run);
    if (frontier_) return cross(run);
    while (run.length > 0) {
      const std::int64_t count = std::min(
          {run.length, kBatchColumns - std::ssize(batch_), walk_.spacing - steps_since_kept_});
      batch_.insert(batch_.end(), count, run.value);
      run.length -= count;
      if (std::ssize(batch_) == kBatchColumns) flush();
      count_steps(count);
    }
  }

  [[nodiscard]] bool has_perfect_match() const { return best_ == 0; }

  Checkpoint snapshot() {
    flush();
    Checkpoint column;
    column.index = frontier_ ? frontier_->columns() : column_.index;
    column.limit = limit_;
    column.best = best_;
    column.top = top_at(column.index);
    if (frontier_) {
      column.pieces = frontier_->last_column();
      if (rule_.column_time_ < kInfinity && 2 * column.piece_count() > rows_) to_cells(column);
    } else if (column_.last >= std::max<std::int64_t>(column_.first, 1)) {
      column.first_row = std::max<std::int64_t>(column_.first, 1) - 1;
      column.cells.assign(column_.cells.begin() + column.first_row + 1,
                          column_.cells.begin() + column_.last + 1);
    }
    tick(column.piece_count());
    return column;
  }

 private:
  [[nodiscard]] double top_at(std::int64_t index) const {
    return rule_.search_ || index == 0 ? 0 : kInfinity;
  }

  void choose_for(Run run) {
    const double gain = static_cast<double>(run.length) * rule_.column_time_ - rule_.run_time_;
    if (!frontier_ && column_.cells.empty()) {
      return gain > 0 ? enter_frontier(Checkpoint()) : enter_sweep(Checkpoint());
    }
    regret_ = std::max(0.0, regret_ + (frontier_ ? -gain : gain));
    if (regret_ <= static_cast<double>(rows_ + 100) *
                       (frontier_ ? step_time::kRowToCells : step_time::kRowToPieces)) {
      return;
    }
    regret_ = 0;
    return frontier_ ? enter_sweep(snapshot()) : enter_frontier(snapshot());
  }

  void enter_sweep(const Checkpoint& from) {
    frontier_.reset();
    refill(column_.cells, rows_ + 1, kInfinity);
    column_.index = from.index;
    column_.cells[0] = top_at(from.index);
    column_.first = column_.cells[0] == 0     ? 0
                    : from.piece_count() == 0 ? 1
                                              : from.piece(0).start + 1;
    column_.last = from.end_row();
    std::copy(from.cells.begin(), from.cells.end(), column_.cells.begin() + 1 + from.first_row);
    expand_pieces(from.pieces, 0, std::span(column_.cells).subspan(1));
  }

  void enter_frontier(const Checkpoint& from) {
    frontier_.emplace(rule_.scoring_.cell(), rule_.row_runs(walk_.direction),
                      FrontierOptions{rule_.search_, limit_});
    if (from.index == 0) return;
    Vector<Piece> live;
    for (std::int64_t number = 0; number < from.piece_count(); ++number) {
      if (from.piece(number).first <= limit_) live.push_back(from.piece(number));
      tick();
    }
    frontier_->resume(from.index, live);
  }

  static void to_cells(Checkpoint& column) {
    column.first_row = column.pieces.front().start;
    refill(column.cells, column.end_row() - column.first_row, kInfinity);
    expand_pieces(std::exchange(column.pieces, {}), column.first_row, column.cells);
  }

  void cross(Run run) {
    frontier_->advance(run);
    if (rule_.search_) {
      for (const Piece& piece : frontier_->bottom_row()) note_match(piece.first);
    }
    effort_.cells += static_cast<double>(rule_.reference_.run_count());
    effort_.time += rule_.run_time_;
    const auto as_columns = static_cast<std::int64_t>(rule_.run_time_ / rule_.column_time_);
    count_steps(std::clamp<std::int64_t>(as_columns, 1, run.length));
  }

  void flush() {
    if (batch_.empty()) return;
    std::array<double, kBatchColumns> bottom;
    const Sweep sweep{
        rule_.scoring_.cell(), rule_.rows(walk_.direction), {}, limit_, rule_.search_};
    const std::int64_t computed =
        advance(sweep, column_, batch_, rule_.search_ ? bottom.data() : nullptr);
    const auto cells = static_cast<double>(std::min(computed, rows_ * std::ssize(batch_)));
    effort_.cells += cells;
    effort_.time += cells * rule_.column_time_ / static_cast<double>(rows_);
    if (rule_.search_)
      note_match(*std::min_element(bottom.begin(), bottom.begin() + batch_.size()));
    batch_.clear();
  }

  void note_match(double sum) {
    if (sum <= limit_) best_ = limit_ = sum;
  }

  void count_steps(std::int64_t steps) {
    steps_since_kept_ += steps;
    if (steps_since_kept_ < walk_.spacing) return;
    steps_since_kept_ = 0;
    walk_.keep(snapshot());
  }

  WarpRule& rule_;
  const Walk& walk_;
  Effort& effort_;
  std::int64_t rows_;
  double limit_;
  double best_ = kInfinity;

  Column column_;
  Vector<double> batch_;  // columns that wait for the sweep
  std::optional<Frontier> frontier_;
  double regret_ = 0;  // the time that the other way would have saved of late
  std::int64_t steps_since_kept_ = 0;
};

WarpRule::WarpRule(const Series& reference, const CostOptions& costs, bool search)
    : reference_(reference), scoring_(reference, costs), search_(search) {
  assert(!reference.empty());
  constexpr std::int64_t kSample = 4096;
  const MethodTimes times = estimate_times(SeriesSize(reference), {kSample, kSample}, std::nullopt,
                                           {}, cell_time_of(scoring_.cell()));
  const bool expands = reference.length() <= std::max(kLongestExpansion, 2 * reference.run_count());
  column_time_ = expands ? times.dense / kSample : kInfinity;
  run_time_ = times.runs / kSample;
}

bool WarpRule::accept(const Series& series) {
  scoring_.require_comparable(series);
  series_ = series;
  return true;
}

ColumnRule::TableShape WarpRule::shape() const {
  const auto length = static_cast<double>(series_.length());
  const auto runs = static_cast<double>(series_.run_count());
  const double columns_a_run = run_time_ / column_time_;
  const double steps = std::min(length, runs * std::max(columns_a_run, 1.0));
  const bool dense = columns_a_run > 1;
  TableShape shape{
      .rows = reference_.length(),
      .warping = true,
      .steps = static_cast<std::int64_t>(steps),
      .column_bytes = static_cast<double>(dense ? reference_.length() * sizeof(double)
                                                : reference_.run_count() * 4 * sizeof(Piece)),
      .time = steps * (dense ? column_time_ : run_time_),
      .warping_size = std::nullopt};
  // A difference table keeps symbols from one version of the series to the next.
  if (!search_ && !scoring_.addresses_are_symbols())
    shape.warping_size.emplace(SeriesSize(reference_), SeriesSize(series_));
  return shape;
}

Checkpoint WarpRule::walk(const Walk& walk, Effort& effort) {
  const std::int64_t begin = walk.from == nullptr ? 0 : walk.from->index;
  const std::int64_t length = series_.length();
  Text text(scoring_, series_);
  TextReader reader(
      text, walk.direction == Direction::forward
                ? Window{.from = begin, .to = walk.end}
                : Window{.from = length - walk.end, .to = length - begin, .backward = true});
  Walker walker(*this, walk, effort);
  while (const std::optional<Run> run = reader.next_run()) {
    walker.take(*run);
    // No later match can be better, so no cell matters any more.
    if (walker.has_perfect_match())
      return {.index = walk.end, .limit = 0, .best = 0, .cells = {}, .pieces = {}};
  }
  return walker.snapshot();
}

double WarpRule::plain_sum(Effort& effort) {
  effort.cells +=
      static_cast<double>(reference_.run_count()) * static_cast<double>(series_.run_count());
  if (search_) {
    Text text(scoring_, series_);
    return Searcher(scoring_, reference_).best_sum(text, kInfinity);
  }
  DenseScratch scratch;
  return dtw_sum(scoring_, reference_, series_, std::nullopt, kInfinity, scratch);
}

double WarpRule::plain_time() {
  if (!search_) return times_for_choice(scoring_, reference_, series_, std::nullopt).best();
  Text text(scoring_, series_);
  return Searcher(scoring_, reference_)
      .plan(text, kInfinity, SearchMethod::automatic, TextUse::whole_text)
      .time;
}

Warping WarpRule::as_warping() {
  Warping warping{scoring_.cell(), symbol_runs(scoring_, reference_),
                  filled(series_.length(), 0.0)};
  SymbolReader(scoring_, series_).read(warping.columns);
  return warping;
}

double WarpRule::distance_of(double sum) const {
  return series_.empty() ? kInfinity : scoring_.result_of(sum, kInfinity);
}

std::span<const double> WarpRule::rows(Direction direction) {
  Vector<double>& symbols = rows_[static_cast<int>(direction)];
  if (symbols.empty()) {
    refill(symbols, reference_.length(), 0.0);
    SymbolReader(scoring_, reference_).read(symbols);
    if (direction == Direction::backward) std::reverse(symbols.begin(), symbols.end());
  }
  return symbols;
}

std::span<const Run> WarpRule::row_runs(Direction direction) {
  Vector<Run>& runs = row_runs_[static_cast<int>(direction)];
  if (runs.empty()) {
    runs = symbol_runs(scoring_, reference_);
    if (direction == Direction::backward) std::reverse(runs.begin(), runs.end());
  }
  return runs;
}

}  // namespace timewarp
