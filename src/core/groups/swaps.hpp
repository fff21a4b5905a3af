// k-medoids on a matrix of distances, by eager swaps: FasterPAM (Schubert and Rousseeuw, "Fast and
// eager k-medoids clustering", 2021).
//
// Each point keeps its nearest and second nearest medoid. One pass over the points then gives what
// a candidate would change in place of each of the k medoids, and the best such swap is made at
// once if it gains. A round takes O(n^2), whatever k is, and the end is a local optimum.
#pragma once

#include <cstdint>
#include <span>

#include "core/groups/group.hpp"

namespace timewarp {

struct DistanceMatrix {
  Vector<double> weights;
  Vector<double> cells;  // finite

  [[nodiscard]] std::int64_t size() const { return std::ssize(weights); }
  // From each point to this one.
  [[nodiscard]] const double* to(std::int64_t point) const { return &cells[point * size()]; }
};

// k distinct points, each drawn in proportion to its distance from those before.
Vector<std::int64_t> spread_medoids(const DistanceMatrix& matrix, std::int64_t k, Random& random);

// Swaps until no swap gains, and gives the loss.
double swap_medoids(const DistanceMatrix& matrix, std::span<std::int64_t> medoids);

}  // namespace timewarp
