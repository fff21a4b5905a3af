// The call site of any distance of distance_table.hpp. It keeps a PreparedDistance for as long as
// the options and one of the two series stay the same, and finds out which series that is.
#pragma once

#include <memory>

#include "core/costs/scoring.hpp"
#include "core/nearest/prepared_distance.hpp"
#include "pg/glue/server.hpp"

namespace timewarp::pg {

// Reads the options other than the cutoff, `metric` and `costs`.
using PrepareDistance = std::unique_ptr<PreparedDistance> (*)(FunctionCallInfo fcinfo,
                                                              const CostOptions& costs);

// The whole body of such a distance's entry point.
Datum call_distance(FunctionCallInfo fcinfo, PrepareDistance prepare);

// For the DtwTopK node, which makes its own calls. It promises that from now on only the cutoff and
// the series at `index` (0 or 1) change between them, until this is called again. It may throw.
void promise_one_series_varies(FunctionCallInfo call, int index);

// Where the last call ended.
Stage last_stage(const FmgrInfo& site);

}  // namespace timewarp::pg
