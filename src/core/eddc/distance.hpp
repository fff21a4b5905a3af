// Edit distance with duplications and contractions: checks the arguments and picks the method.
#pragma once

#include <cstdint>

#include "core/eddc/tiles/first_stages.hpp"

namespace timewarp {

enum class EddcMethod : std::uint8_t { automatic, basic, matrix, runs, discrete };

// `cache` goes with `costs`. Keep both from call to call.
double eddc_distance(EditCosts& costs, FirstStageCache& cache, const Series& source,
                     const Series& target, EddcMethod method = EddcMethod::automatic);

// The time that `auto` takes, as a share of that of method matrix, where copies help.
double eddc_time_over_matrix(const ClosedCosts& model, const Series& source, const Series& target);

}  // namespace timewarp
