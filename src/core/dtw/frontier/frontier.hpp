// A DTW table that advances by whole runs, at a cost that does not depend on their lengths.
//
// The first series gives the rows and the second the columns; a run of each makes a block of equal
// cells. Along a block's last row or column the sums never fall, and they form few linear pieces.
// The frontier holds the table's last column as such pieces. Taking a run costs O(M) block steps
// for M runs of rows, each in amortised logarithmic time, and memory follows the pieces alone.
// From Boneh, Golan, Mozes and Weimann, "Optimal Dynamic Time Warping on Run-Length Encoded
// Strings" (ICALP 2024).
//
// Sums are kept in fixed point, as wide as the costs demand. They are exact for integer costs below
// 2^53, within 1e-10 relative otherwise, and 0 only if truly 0. A limit changes no bit of a cell
// that is within it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/dtw/frontier/cost_range.hpp"
#include "core/dtw/table/band.hpp"
#include "core/runtime/memory.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// Consecutive cells of a row or a column. Cells that no piece covers are dead: above the limit,
// outside the band, or too large for a double.
struct Piece {
  std::int64_t start;   // the 0-based position, in its series, of the first cell's element
  std::int64_t length;  // at least 1
  double first;
  double slope;  // at least 0

  [[nodiscard]] double at(std::int64_t offset) const {
    return first + slope * static_cast<double>(offset);
  }
  [[nodiscard]] double last() const { return at(length - 1); }
  bool operator==(const Piece&) const = default;
};

struct FrontierOptions {
  // A path may start in any column. It needs an open band.
  bool free_start = false;
  // Sums above the limit are dead, and blocks with no live cell are skipped.
  double limit = kInfinity;
  Band band = {};
  // For a caller that has seen all the runs: every sum is below 2^(top - 1), and costs are rounded
  // up to multiples of 2^bottom, whatever that does to small sums. Not for use with resume().
  std::optional<Digits> sum_digits = std::nullopt;
  // Flat lists are used while no more pieces than this enter a block, on average; then trees.
  std::int64_t flat_pieces = 64;
};

// Sums of more binary digits than this are slower.
inline constexpr int kFastSumBits = 124;

// After an exception, a frontier can only be destroyed.
class Frontier {
 public:
  // `rows` are runs of symbols (see symbols.hpp), at least one. They are copied; a table behind
  // `cost` is not. On both sides, neighbouring runs may have equal symbols.
  Frontier(const CellCost& cost, std::span<const Run> rows, const FrontierOptions& options = {});
  Frontier(Frontier&&) noexcept;
  Frontier& operator=(Frontier&&) noexcept;
  ~Frontier();

  // Goes on from the last column of a table that has taken `columns` elements, with the same rows,
  // costs and start, an open band, and a limit no lower. The pieces are in order and may be cut
  // anywhere, down to single cells. Raises corrupt_value if they cannot be a column of these rows.
  // With no columns and no pieces, it starts again.
  void resume(std::int64_t columns, std::span<const Piece> column);

  // Takes the next run of the second series.
  void advance(Run run);

  // The elements taken so far.
  [[nodiscard]] std::int64_t columns() const;
  // No later cell can be live. Never so with a free start.
  [[nodiscard]] bool dead() const;

  // The last row under the run just taken, in order; valid until the next call of any method.
  std::span<const Piece> bottom_row();
  // The last column, in order. No piece spans two runs of rows.
  Vector<Piece> last_column();
  // The sum in the last row and column; infinite if that cell is dead.
  [[nodiscard]] double last_cell() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace timewarp
