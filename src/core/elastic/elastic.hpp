// The elastic distances other than DTW. Each has a file with its rule, and all run on
// dtw/dense/wave.hpp: O(mn) time, less what the band and the cutoff save, in O(m + n) memory, with
// the same bits on every target.
#pragma once

#include <optional>
#include <variant>

#include "core/costs/scoring.hpp"
#include "core/dtw/dense/dense.hpp"

namespace timewarp {

struct Amerced {
  double penalty;
};
struct OpenEnds {
  std::int64_t a_start = 0;
  std::int64_t a_end = 0;
  std::int64_t b_start = 0;
  std::int64_t b_end = 0;
};
struct Normalized {};
struct MoveSplitMerge {
  double cost = 1;
};
struct TimeWarpEdit {
  double stiffness = 0.001;
  double penalty = 1;
};
struct RealPenalty {
  double gap = 0;
};
struct CommonSubsequence {
  double epsilon = 1;
};
struct Frechet {};

// The first two take any Scoring, and the others one with the default costs.
using Elastic = std::variant<Amerced, OpenEnds, Normalized, MoveSplitMerge, TimeWarpEdit,
                             RealPenalty, CommonSubsequence, Frechet>;

// Raises bad_argument for a parameter that is negative or not finite.
void require_valid(const Elastic& measure);

struct ElasticScratch {
  DenseScratch dense;
  Vector<double> top;
  Vector<double> bottom;
  Vector<double> row_extras;
  Vector<double> column_extras;
  Vector<double> row_channel;
  Vector<double> column_channel;
};

// Infinite above the cutoff. `scoring` was made for `a` or for `b`.
double elastic_distance(const Elastic& measure, const Scoring& scoring, const Series& a,
                        const Series& b, std::optional<std::int64_t> band, double cutoff,
                        ElasticScratch& scratch);

}  // namespace timewarp
