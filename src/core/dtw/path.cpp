#include "core/dtw/path.hpp"

#include "core/dtw/cost_model.hpp"
#include "core/dtw/dense_path.hpp"
#include "core/dtw/runs_path.hpp"

namespace timewarp {

void Path::skip(std::int64_t steps) {
  for (; steps > 0 && next(); --steps) tick();
}

std::unique_ptr<Path> dtw_path(const Scoring& scoring, const Series& a, const Series& b,
                               std::optional<std::int64_t> band) {
  scoring.require_comparable(b);
  const Band diagonals = Band::around(a.length(), b.length(), band);
  if (path_is_faster_on_runs(scoring, a, b, band)) {
    return std::make_unique<RunsPath>(scoring, a, b, diagonals);
  }
  return std::make_unique<DensePath>(scoring, a, b, diagonals);
}

}  // namespace timewarp
