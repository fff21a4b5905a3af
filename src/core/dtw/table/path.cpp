#include "core/dtw/table/path.hpp"

#include "core/runtime/work.hpp"

namespace timewarp {

std::optional<PathLeg> Alignment::next_leg() {
  const std::optional<PathStep> step = next();
  if (!step) return std::nullopt;
  return PathLeg{.step = *step, .count = 1, .down = 0, .right = 0};
}

void Alignment::skip(std::int64_t steps) {
  for (; steps > 0 && next(); --steps) tick();
}

}  // namespace timewarp
