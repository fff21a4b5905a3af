// One channel of a series of numbers, entry by entry and in place.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/series/series.hpp"

namespace timewarp {

// Calls visit(number, length) in order. Neighbours may be equal.
template <typename Visit>
void for_each_entry(const Series& series, int channel, Visit visit) {
  const int stride = series.channels();
  const double* const numbers =
      (stride == 1 ? series.entry_numbers() : series.entry_vectors()).data() + channel;
  for (std::int64_t entry = 0; entry < series.entry_count();) {
    const std::int64_t stop = std::min(series.entry_count(), entry + kPollInterval);
    tick(stop - entry);
    for (; entry < stop; ++entry) visit(numbers[entry * stride], series.entry_length(entry));
  }
}

struct Extent {
  double lowest = HUGE_VAL;
  double highest = -HUGE_VAL;

  void include(Extent other) {
    lowest = std::min(lowest, other.lowest);
    highest = std::max(highest, other.highest);
  }
  [[nodiscard]] double spread() const { return highest - lowest; }
};

}  // namespace timewarp
