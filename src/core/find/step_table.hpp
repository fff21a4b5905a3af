// The table of a search whose matches run at most `stretch` times faster or slower than the
// pattern:
//
//   D[0][j] = 0,   D[i][j] = the least, for q from 1 to stretch, of
//       D[i-1][j-q] + (c(i, j) + c(i, j-1) + ... + c(i, j-q+1)) / q     one element against q
//       D[i-q][j-1] + c(i-q+1, j) + ... + c(i, j)                       q elements against one
//
// added in that order, so every vector target gives the same bits. These are the slope constraints
// of Sakoe and Chiba ("Dynamic programming algorithm optimization for spoken word recognition",
// 1978), in their asymmetric form and for any slope.
//
// Every step advances both series, so the cells of a row do not depend on each other. The table is
// crossed in strips of columns, a row at a time, and only the last `stretch` cells of each row are
// carried to the next strip. Rows with no cell within the limit are skipped. A strip takes
// O(m stretch) steps at most, and memory is O(m stretch).
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

inline constexpr int kMostStretch = 64;

class StepTable {
 public:
  // Wide enough that a row's stores have landed before the next row loads them.
  static constexpr int kWidth = 128;

  // `rows` are the pattern's symbols, at least one. The matrix of `cost` must outlive the table.
  StepTable(const CellCost& cost, Vector<double> rows, int stretch);
  StepTable(const StepTable&) = delete;
  StepTable& operator=(const StepTable&) = delete;

  static double bytes_for(std::int64_t rows, int stretch);

  [[nodiscard]] std::int64_t row_count() const { return std::ssize(state_.rows); }
  // No match is longer than this.
  [[nodiscard]] std::int64_t reach() const { return row_count() * state_.stretch; }
  // No match is shorter.
  [[nodiscard]] std::int64_t shortest() const { return (row_count() - 1) / state_.stretch + 1; }

  // Begins at `position`, as if the series did. Carrying the starts takes twice as long.
  void restart(std::int64_t position, bool with_starts);
  [[nodiscard]] std::int64_t position() const { return state_.position; }

  // Where the symbols of the next strip go. After a strip that is not full, restart() must follow.
  std::span<double, kWidth> next_symbols() { return std::span(state_.symbols).last<kWidth>(); }
  // Crosses `count` columns. Returns false if no cell of the last row is within `limit`. Otherwise
  // sums() has that row, with any value above the limit for the cells that are.
  bool advance(int count, double limit);
  [[nodiscard]] const double* sums() const { return state_.last_row().sums.data() + kMostStretch; }
  // For each of those cells, the latest start of a match with that sum.
  [[nodiscard]] const double* starts() const {
    return state_.last_row().starts.data() + kMostStretch;
  }

  // A store that straddles two cache lines takes twice as long.
  static constexpr std::size_t kAlignment = 64;

  // What the vector code works on.
  struct Strip {
    // The columns of a strip, after the last few of the one before.
    using Line = std::array<double, kMostStretch + kWidth>;
    struct Cells {
      Line sums;
      Line starts;
    };
    // Matches that have taken some pattern elements against one column, and may take one more.
    struct Descent {
      std::array<double, kWidth> sums;
      std::array<double, kWidth> starts;
    };

    [[nodiscard]] const Cells& last_row() const { return cells[latest]; }

    CellCost cost;
    Vector<double> rows;
    int stretch = 1;
    bool with_starts = false;
    std::int64_t origin = 0;
    std::int64_t position = 0;
    alignas(kAlignment) Line symbols{};
    Line costs{};
    Vector<Line> planes;  // for several channels, the numbers of `symbols`, a line each
    std::array<Cells, 2> cells{};
    int latest = 0;
    Descent* descents = nullptr;  // stretch - 1 of them, used in turn
    // For each row, the last `stretch` cells of the strip before, if `carries` says that any is
    // live.
    Vector<double> carried_sums;
    Vector<double> carried_starts;
    Vector<std::uint8_t> carries;
    std::int64_t carrying_rows = 0;  // none from this one on does
  };

 private:
  Strip state_;
  Vector<Strip::Descent> descent_space_;
};

}  // namespace timewarp
