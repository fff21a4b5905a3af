// The plainer of the dense kernels, for any rule that makes a cell from its three neighbours and is
// never below the least of them, and for any number of channels. It takes a column in and gives a
// later one out, as the sweep does.
//
// The table is crossed in strips of columns, an anti-diagonal a step, since the cells of one are
// independent. Three anti-diagonals and the numbers that they meet stay in the first cache. Unlike
// in the sweep, a cell outside the band is infinite. O(cells) time, and memory for one strip.
//
// This is all but the arithmetic, which wave-inl.hpp has.
#pragma once

#include <array>
#include <utility>

#include "core/dtw/dense/sweep.hpp"

namespace timewarp {

struct Wave {
  Sweep sweep;
  std::span<const double> columns;
  // Row 0 from column 0 on, as far as it is finite. It never falls. A free start needs none.
  std::span<const double> top = {};
  // One more number for each element, if the rule wants it.
  std::span<const double> row_extras = {};
  std::span<const double> column_extras = {};
};

class WaveFront {
 public:
  static constexpr int kWidth = 256;
  // A vector may reach this far past the cells that are wanted.
  static constexpr int kSlack = 8;

  // The cells of one step, and what they read. The pointers are for c = 0. Each plane holds a
  // channel, and the last any extras. The element before a row's is after it in its plane, and that
  // before a column's is before it; before the first they are 0.
  struct Step {
    std::int64_t time;  // cell c is in row time - c of the strip's column c
    std::int64_t first;
    std::int64_t last;
    double* cells;
    double* previous;  // of the step before
    double* earlier;   // and of the one before that
    const double* rows;
    const double* columns;
    std::int64_t stride;    // from one plane to the next
    std::int64_t diagonal;  // j - i of cell 0
  };

  // What cell c adds to `diagonal`.
  alignas(kSlack * sizeof(double)) static constexpr auto kDiagonalsOn = [] {
    std::array<double, kWidth + kSlack> diagonals{};
    for (std::size_t c = 0; c < diagonals.size(); ++c) diagonals[c] = static_cast<double>(2 * c);
    return diagonals;
  }();

  // If `bottom` is given, it receives the last row's cell of each column.
  WaveFront(const Wave& wave, Column& column, double* bottom);
  WaveFront(const WaveFront&) = delete;
  WaveFront& operator=(const WaveFront&) = delete;

  // Takes every step. compute(step, c) must fill the vector of `Lanes` cells from c on.
  template <int Lanes, typename Compute>
  [[gnu::always_inline]] void cross(Compute compute) {
    while (const std::int64_t count = steps_ahead()) {
      // A copy stays in registers.
      Step step = next_;
      for (const std::int64_t end = step.time + count; step.time < end; move_on(step)) {
        find_cells(step);
        std::int64_t c = step.first & -Lanes;
        compute(step, c);
        // A load waits for a smaller store within it to land, so this one is made long before.
        step.cells[step.first - 1] = left_of(step);

#pragma GCC unroll 4
        for (c += Lanes; c <= step.last; c += Lanes) compute(step, c);
        end_step(step);
      }
      next_ = step;
    }
  }

  [[nodiscard]] std::int64_t cells_computed() const { return cells_computed_; }

 private:
  // How many steps to take before asking again; 0 at the end of the last strip.
  std::int64_t steps_ahead();

  [[gnu::always_inline]] void find_cells(Step& step) const {
    step.first =
        std::max({std::int64_t{0}, step.time - rows_, (band_.low - step.diagonal + 1) >> 1});
    step.last = std::min({width_ - 1, step.time - first_row_, (band_.high - step.diagonal) >> 1});
  }

  // The next two steps will want a neighbour on either side of the new cells.
  [[gnu::always_inline]] double left_of(const Step& step) const {
    return step.first == 0 && step.time < rows_ ? column_.cells[step.time + 1] : kInfinity;
  }

  [[gnu::always_inline]] void end_step(const Step& step) {
    if (step.first <= step.last) {
      if (bottom_ != nullptr && step.first == step.time - rows_)
        bottom_[done_ + step.first] = step.cells[step.first];
      if (step.last == width_ - 1) {
        last_out_ = step.time - step.last;
        column_.cells[last_out_] = step.cells[step.last];
      }
    }
    step.cells[step.last + 1] =
        step.last + 1 == step.time ? top_at(column_.index + step.time + 1) : kInfinity;
    cells_computed_ += step.last + 1 - step.first;
  }

  [[gnu::always_inline]] static void move_on(Step& step) {
    step.cells = std::exchange(step.earlier, std::exchange(step.previous, step.cells));
    ++step.time;
    --step.rows;
    --step.diagonal;
  }

  [[nodiscard]] double top_at(std::int64_t index) const {
    if (wave_.sweep.free_start) return 0;
    return index < std::ssize(wave_.top) && index <= band_.high ? wave_.top[index] : kInfinity;
  }
  bool begin_strip();
  void end_strip();
  [[nodiscard]] bool has_died() const;
  void load_rows();
  void load(std::span<const double> symbols, std::span<const double> extras, std::int64_t from,
            std::int64_t count, int direction, double* planes) const;

  const Wave& wave_;
  Column& column_;
  double* bottom_;
  Band band_;
  std::int64_t rows_;
  std::int64_t widest_;
  std::int64_t done_ = 0;  // columns before the strip
  std::int64_t cells_computed_ = 0;
  std::int64_t cells_ticked_ = 0;

  std::int64_t width_ = 0;  // 0 between strips
  std::int64_t first_row_ = 0;
  Step next_{};
  std::int64_t end_ = 0;
  std::int64_t window_end_ = 0;  // the first step that the rows' planes do not serve
  std::int64_t last_out_ = 0;    // the last row of the strip's last column that is written

  std::int64_t stride_;
  Vector<double> planes_;
  double* row_planes_;
  double* column_planes_;

  alignas(kSlack * sizeof(double)) std::array<std::array<double, kWidth + 2 * kSlack>, 3> space_{};
};

}  // namespace timewarp
