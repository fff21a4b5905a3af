#include "core/dtw/runs.hpp"

namespace timewarp {

double runs_sum(const CellCost& cost, std::span<const Run> a, std::span<const Run> b, Band band,
                double limit) {
  Frontier frontier(cost, a, {false, limit, band});
  for (const Run& run : b) {
    frontier.advance(run);
    if (frontier.dead()) break;
  }
  return frontier.last_cell();
}

}  // namespace timewarp
