// What dtw_search, dtw_shape_search and dtw_find are asked for, and what they give.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>

#include "core/costs/scoring.hpp"
#include "core/runtime/error.hpp"

namespace timewarp {

// Both positions are 0-based and included.
struct Match {
  std::int64_t start;
  std::int64_t end;
  double distance;

  bool operator==(const Match&) const = default;
};

struct MatchQuota {
  // The `top` and `cutoff` arguments: with neither, one match.
  static MatchQuota of(std::optional<std::int64_t> top, std::optional<double> cutoff) {
    if (top && *top < 0) {
      throw Error(ErrorCode::bad_argument, "top must be at least 0, not " + std::to_string(*top));
    }
    require_cutoff(cutoff.value_or(0));
    return {top.value_or(cutoff ? std::numeric_limits<std::int64_t>::max() : 1),
            cutoff.value_or(kInfinity)};
  }

  std::int64_t count;
  double cutoff;
};

}  // namespace timewarp
