#include "core/dtw/path.hpp"

#include "core/dtw/dense_path.hpp"

namespace timewarp {

std::unique_ptr<Path> dtw_path(const Scoring& scoring, const Series& a, const Series& b,
                               std::optional<std::int64_t> band) {
  scoring.require_comparable(b);
  return std::make_unique<DensePath>(scoring, a, b, Band::around(a.length(), b.length(), band));
}

}  // namespace timewarp
