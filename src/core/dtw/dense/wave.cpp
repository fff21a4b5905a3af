#include "core/dtw/dense/wave.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kStepsAWindow = 256;
constexpr std::int64_t kStepsUnderLimit = 32;
// A step reads two numbers of each channel for each column, so many channels make a strip narrower.
constexpr int kNumbersInCache = 2048;
constexpr int kNarrowestStrip = 64;

}  // namespace

WaveFront::WaveFront(const Wave& wave, Column& column, double* bottom)
    : wave_(wave),
      column_(column),
      bottom_(bottom),
      band_(wave.sweep.band),
      rows_(std::ssize(wave.sweep.rows)) {
  const int fitting = kNumbersInCache / (2 * wave.sweep.cost.channels) / kSlack * kSlack;
  widest_ = std::min<std::int64_t>(std::clamp(fitting, kNarrowestStrip, kWidth),
                                   std::ssize(wave.columns));
  // An odd number of cache lines, so that the planes do not compete for the same places in the
  // cache.
  stride_ =
      ((std::min(kStepsAWindow, rows_ + widest_) + widest_ + std::int64_t{2} * kSlack) / kSlack |
       1) *
      kSlack;
  const std::int64_t planes = wave.sweep.cost.channels + (wave.row_extras.empty() ? 0 : 1);
  refill(planes_, 2 * planes * stride_ + kSlack, 0.0);
  // The strip's first column starts a cache line, and the one before it comes just before that.
  const auto misaligned =
      reinterpret_cast<std::uintptr_t>(planes_.data()) / sizeof(double) % kSlack;
  column_planes_ = planes_.data() + (kSlack - 1 - misaligned);
  row_planes_ = column_planes_ + planes * stride_;
  if (bottom != nullptr) std::fill_n(bottom, wave.columns.size(), kInfinity);
}

std::int64_t WaveFront::steps_ahead() {
  tick((cells_computed_ - cells_ticked_) * wave_.sweep.cost.channels);
  cells_ticked_ = cells_computed_;
  if (width_ > 0 && (next_.time == end_ || has_died())) end_strip();
  if (width_ == 0 && !begin_strip()) return 0;
  if (next_.time == window_end_) load_rows();
  const std::int64_t steps = window_end_ - next_.time;
  return wave_.sweep.limit < kInfinity ? std::min(steps, kStepsUnderLimit) : steps;
}

bool WaveFront::begin_strip() {
  const std::int64_t left = std::ssize(wave_.columns) - done_;
  if (left == 0) return false;
  const std::int64_t first_column = column_.index + 1;
  first_row_ = std::max({std::int64_t{1}, column_.first, first_column - band_.high});
  if (column_.dead() || first_row_ > std::min(rows_, first_column - band_.low)) {
    column_.keep_live_rows(column_.last + 1, column_.last, wave_.sweep.limit);
    column_.index += left;
    return false;
  }
  // Columns beyond the band's last are left to the test above.
  width_ = std::min({widest_, left, rows_ + band_.high - column_.index});
  window_end_ = first_row_;
  end_ = std::min(rows_, column_.index + width_ - band_.low) + width_;

  last_out_ = 0;
  load(wave_.columns, wave_.column_extras, done_ - 1, width_ + 1, 1, column_planes_);
  next_ = {.time = first_row_,
           .first = 0,
           .last = 0,
           .cells = &space_[0][kSlack],
           .previous = &space_[1][kSlack],
           .earlier = &space_[2][kSlack],
           .rows = nullptr,
           .columns = column_planes_ + 1,
           .stride = stride_,
           .diagonal = first_column - first_row_};
  next_.earlier[-1] = column_.cells[first_row_ - 1];
  next_.previous[-1] = column_.cells[first_row_];
  next_.previous[0] = first_row_ == 1 ? top_at(first_column) : kInfinity;
  return true;
}

void WaveFront::end_strip() {
  done_ += width_;
  column_.index += width_;
  width_ = 0;
  const double top = top_at(column_.index);
  const bool top_lives = top < kInfinity && top <= wave_.sweep.limit;
  if (top_lives) column_.cells[0] = top;
  column_.keep_live_rows(top_lives ? 0 : std::max(first_row_, column_.index - band_.high),
                         last_out_, wave_.sweep.limit);
}

// Every later cell comes from the last two anti-diagonals, or from a cell that comes in from the
// left.
bool WaveFront::has_died() const {
  const double limit = wave_.sweep.limit;
  if (limit == kInfinity || next_.time <= column_.last) return false;
  const auto lives = [&](const double* cells, std::int64_t steps_ago) {
    Step step = next_;
    step.time -= steps_ago;
    step.diagonal += steps_ago;
    find_cells(step);
    return std::any_of(cells + step.first - 1, cells + step.last + 2,
                       [&](double cell) { return cell <= limit; });
  };
  return !lives(next_.previous, 1) && !lives(next_.earlier, 2);
}

void WaveFront::load_rows() {
  window_end_ = std::min(end_, next_.time + kStepsAWindow);
  next_.rows = row_planes_ + (window_end_ - 1 - next_.time);
  // Row i is element i - 1.
  load(wave_.sweep.rows, wave_.row_extras, window_end_ - 2, window_end_ - next_.time + width_, -1,
       row_planes_);
}

// Takes `count` elements from `from` on, going in `direction`. Those outside the series are 0.
void WaveFront::load(std::span<const double> symbols, std::span<const double> extras,
                     std::int64_t from, std::int64_t count, int direction, double* planes) const {
  const std::int64_t size = std::ssize(symbols);
  const std::int64_t begin =
      std::clamp<std::int64_t>(direction > 0 ? -from : from - size + 1, 0, count);
  const std::int64_t end =
      std::clamp<std::int64_t>(direction > 0 ? size - from : from + 1, begin, count);
  const auto fill_plane = [&](auto number_of) {
    std::fill(planes, planes + begin, 0.0);
    for (std::int64_t at = begin; at < end; ++at) planes[at] = number_of(from + direction * at);
    std::fill(planes + end, planes + count, 0.0);
    planes += stride_;
  };
  const CellCost& cost = wave_.sweep.cost;
  if (cost.has_channels()) {
    for (int channel = 0; channel < cost.channels; ++channel) {
      fill_plane([&](std::int64_t element) { return numbers_at(symbols[element])[channel]; });
    }
  } else {
    fill_plane([&](std::int64_t element) { return symbols[element]; });
  }
  if (!extras.empty()) fill_plane([&](std::int64_t element) { return extras[element]; });
  tick(count * cost.channels);
}

}  // namespace timewarp
