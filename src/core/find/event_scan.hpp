// Moves a StepTable along a series, and gives the ends whose sums are within a limit.
//
// A cell depends only on the `reach` elements before it. So the scan can jump anywhere by starting
// that much earlier. It does so to leave the inside of a long run, where all ends are alike, and to
// go back for the starts, which it carries only while it keeps meeting ends within the limit.
#pragma once

#include <cstdint>

#include "core/costs/text.hpp"
#include "core/find/step_table.hpp"

namespace timewarp {

// The cheapest match that ends at one position. Both positions are 0-based and included.
struct Candidate {
  std::int64_t start;
  std::int64_t end;
  double sum;
};

class EventScan {
 public:
  enum class Starts : std::uint8_t { unwanted, wanted };

  // Scans the ends in `ends`. The table and the text must outlive it.
  EventScan(StepTable& table, Text& text, Window ends, Starts starts);

  // Replaces `found` with the next candidates within `limit`, in order: perhaps none. False at the
  // end. The limit may fall from call to call. A sum is infinite only if it overflowed.
  bool next(double limit, Vector<Candidate>& found);

  // All ends before this one have been dealt with.
  [[nodiscard]] std::int64_t done() const { return done_; }
  // How many further ends are known to be like the last candidate, being inside the same run.
  [[nodiscard]] std::int64_t repeats_ahead() const { return repeats_ahead_; }

 private:
  void jump_to(std::int64_t end, bool with_starts);
  int read_strip();
  void collect(std::int64_t first, int count, double limit, Vector<Candidate>& found);

  StepTable& table_;
  Text& text_;
  std::int64_t stop_;
  Starts starts_;

  std::int64_t done_ = 0;
  bool with_starts_ = false;
  std::int64_t last_live_ = 0;
  TextReader reader_;
  Run run_{0, 0};              // what is left of the run being read
  std::int64_t run_read_ = 0;  // and what has been read of it
  std::int64_t repeats_ahead_ = 0;
  double repeated_sum_ = 0;
};

}  // namespace timewarp
