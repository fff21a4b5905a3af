// The measures' own code, for the best vector target.
#pragma once

#include "core/elastic/pair.hpp"

namespace timewarp {

double run_measure(const Elastic& measure, const ElasticPair& pair);

}  // namespace timewarp
