// Averages under DTW, and one series warped onto another.
#pragma once

#include <optional>

#include "core/costs/scoring.hpp"
#include "core/groups/group.hpp"

namespace timewarp {

inline constexpr int kMostAverageRounds = 30;

// DBA (Petitjean, Ketterlin and Gancarski, 2011): each round aligns every member with the average,
// and moves each element of that to the mean of what is matched to it. The sum of squared distances
// never rises. It starts from the medoid, or from a sample's. Empty series are left out.
OwnedSeries average_of(const Group& group, std::optional<std::int64_t> band);

// For each element of the reference, the mean of those of `series` on dtw_path(series, reference).
OwnedSeries warp(const Series& series, const Series& reference, std::optional<std::int64_t> band,
                 std::optional<Metric> metric);

}  // namespace timewarp
