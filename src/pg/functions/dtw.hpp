// What the DtwTopK node and a call site of dtw tell each other. For any other function, these do
// nothing.
#pragma once

#include "core/nearest/screen.hpp"
#include "pg/glue/server.hpp"

namespace timewarp::pg {

// Promises that from now on only the cutoff and the series at `index` (0 or 1) change between
// calls, until this is called again. It may throw.
void promise_one_series_varies(FunctionCallInfo call, int index);

// Where the last call ended.
Stage last_stage(const FmgrInfo& site);

}  // namespace timewarp::pg
