// Picks the best window, then the best that overlaps none picked, and so on, from windows of one
// length that are offered from left to right.
//
// The leader is the best window since the last pick. A later window that overlaps it and is no
// better can never be picked, so only a chain of ever better leaders is kept. A leader that no
// window beats within its own length is a pick, and that settles the chain behind it.
#pragma once

#include <cassert>
#include <cstdint>

#include "core/runtime/memory.hpp"

namespace timewarp {

class WindowPicks {
 public:
  struct Pick {
    double sum;
    std::int64_t start;

    // Ties go to the earlier window.
    bool operator<(const Pick& other) const {
      return sum != other.sum ? sum < other.sum : start < other.start;
    }
  };

  // Keeps the best `count`, at least one, of those whose sums are within `limit`.
  WindowPicks(std::int64_t length, std::int64_t count, double limit)
      : length_(length), count_(count), limit_(limit) {
    assert(count >= 1);
  }

  // No window from `first` to `last` matters if its sum is above this; negative if none can matter.
  // None before `first` is offered afterwards.
  double limit_for(std::int64_t first, std::int64_t last);

  void offer(std::int64_t start, double sum);
  // Offers windows `first` to `last`, in time that follows the picks among them.
  void offer_equal(std::int64_t first, std::int64_t last, double sum);

  // The picks, best first.
  Vector<Pick> finish();

 private:
  void settle();

  std::int64_t length_;
  std::int64_t count_;
  double limit_;
  Vector<Pick> chain_;
  Vector<Pick> picks_;  // a heap, with the worst on top
};

}  // namespace timewarp
