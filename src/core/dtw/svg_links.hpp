// Which pairs of a path a picture joins with lines.
//
// Most pairs of two long series may match idle with idle. So the path is cut into stretches, each
// gives its most telling pair, and the lines go to mismatched labels and to pairs that stand out
// from the usual level, with only a few left for the rest.
#pragma once

#include <cstdint>

#include "core/dtw/table/path.hpp"
#include "core/runtime/memory.hpp"
#include "core/series/series.hpp"

namespace timewarp {

struct Link {
  enum class Role : std::uint8_t { idle, shape, mismatch };

  std::int64_t i;
  std::int64_t j;
  double a_element;
  double b_element;
  Role role;
};

struct Links {
  Vector<Link> links;  // at most 200, in order
  double sum = 0;      // of the whole path
};

// `path` is that of `a` and `b`, not yet read. Time follows its legs.
Links choose_links(const Series& a, const Series& b, Alignment& path);

}  // namespace timewarp
