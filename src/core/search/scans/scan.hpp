// What every search method computes: the last row of the DTW table with a free start,
//
//   D[0][j] = 0,   D[i][j] = cost(pattern[i-1], text[j-1]) + min(D[i-1][j], D[i][j-1], D[i-1][j-1])
//
// so that D[m][j] is the least sum of any substring that ends at j. Along one run of the text it
// never falls (Gourdel, Driemel, Peterlongo and Starikovskaya, "Pattern matching under DTW
// distance", 2022, Lemma 3).
#pragma once

#include <cassert>
#include <cstdint>

#include "core/costs/text.hpp"
#include "core/search/scans/pattern.hpp"

namespace timewarp {

// Consecutive cells of the last row. `first` counts from where the window's reading starts.
struct Ends {
  std::int64_t first;
  std::int64_t count;
  double sum;        // of the first cell
  double slope = 0;  // not negative

  [[nodiscard]] double sum_at(std::int64_t offset) const {
    return offset == 0 ? sum : sum + slope * static_cast<double>(offset);
  }

  // How many cells from `offset` on are equal. A slope can be too small to show in every cell.
  [[nodiscard]] std::int64_t equal_from(std::int64_t offset) const {
    if (slope == 0) return count - offset;
    const auto is_equal = [&](std::int64_t at) {
      return at < count && sum_at(at) == sum_at(offset);
    };
    std::int64_t step = 1;
    while (is_equal(offset + step)) step *= 2;
    std::int64_t last = offset;
    for (step /= 2; step > 0; step /= 2) {
      if (is_equal(last + step)) last += step;
    }
    return last + 1 - offset;
  }
};

// A scan belongs to one pattern, and keeps its buffers from one start() to the next.
class EndScan {
 public:
  EndScan() = default;
  EndScan(const EndScan&) = delete;
  EndScan& operator=(const EndScan&) = delete;
  virtual ~EndScan() = default;

  // Begins on a window that is not empty, as if it were the whole text.
  void start(Text& text, Window window, double limit) {
    assert(window.length() > 0);

    limit_ = limit;
    restart(text, window);
  }

  // Reads on, and replaces `found` with the next cells that are within the limit, in order: perhaps
  // none. Only the first cell of a sloping stretch is sure to be within it. False at the end.
  bool next(Vector<Ends>& found) {
    found.clear();
    return read_on(found);
  }

  // Cells above a lower limit are no longer wanted. It does not change the bits of the others.
  void tighten(double limit) { limit_ = std::min(limit_, limit); }

 protected:
  virtual void restart(Text& text, Window window) = 0;
  virtual bool read_on(Vector<Ends>& found) = 0;

  [[nodiscard]] double limit() const { return limit_; }

 private:
  double limit_ = kInfinity;
};

}  // namespace timewarp
