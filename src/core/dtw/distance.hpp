// The DTW distance of two series, and their path: checks the arguments and picks the method.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "core/costs/scoring.hpp"
#include "core/dtw/dense/dense.hpp"
#include "core/dtw/table/path.hpp"

namespace timewarp {

enum class DtwMethod : std::uint8_t { automatic, dense, borders, runs };

struct DtwOptions {
  std::optional<std::int64_t> band = std::nullopt;
  double cutoff = kInfinity;
  DtwMethod method = DtwMethod::automatic;
};

// The method that `auto` runs. The cutoff plays no part: methods round differently, and a cutoff
// must not change the bits of a distance.
DtwMethod automatic_method(const Scoring& scoring, const Series& a, const Series& b,
                           std::optional<std::int64_t> band);

// `scoring` was made for `a` or for `b`.
double dtw_distance(const Scoring& scoring, const Series& a, const Series& b,
                    const DtwOptions& options, DenseScratch& scratch);

// The sum behind that distance under `auto`, or any value above `limit` if it is above. The series
// can be compared, and neither is empty.
double dtw_sum(const Scoring& scoring, const Series& a, const Series& b,
               std::optional<std::int64_t> band, double limit, DenseScratch& scratch);

// `scoring` was made for `a`. It and both series' bytes must outlive the path.
std::unique_ptr<Alignment> dtw_path(const Scoring& scoring, const Series& a, const Series& b,
                                    std::optional<std::int64_t> band);

}  // namespace timewarp
