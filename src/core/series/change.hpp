// What an update did to a series, found by comparing its two versions without expanding them.
#pragma once

#include <cstdint>

#include "core/series/series.hpp"

namespace timewarp {

// `inserted` elements took the place of `removed` ones, between a prefix and a suffix that stayed.
struct Change {
  std::int64_t prefix = 0;
  std::int64_t removed = 0;
  std::int64_t inserted = 0;
  std::int64_t suffix = 0;

  [[nodiscard]] bool is_append() const { return removed == 0 && suffix == 0; }
  bool operator==(const Change&) const = default;
};

// The longest prefix, and then the longest suffix. O(runs).
Change find_change(const Series& before, const Series& after);

}  // namespace timewarp
