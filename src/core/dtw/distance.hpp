// The DTW distance of two series: checks the arguments and picks the method.
#pragma once

#include <cstdint>
#include <optional>

#include "core/dtw/dense.hpp"
#include "core/dtw/scoring.hpp"

namespace timewarp {

enum class DtwMethod : std::uint8_t { automatic, dense, borders, runs };

struct DtwOptions {
  std::optional<std::int64_t> band = std::nullopt;
  double cutoff = kInfinity;
  DtwMethod method = DtwMethod::automatic;
};

// `scoring` was made for `a`.
double dtw_distance(const Scoring& scoring, const Series& a, const Series& b,
                    const DtwOptions& options, DenseScratch& scratch);

}  // namespace timewarp
