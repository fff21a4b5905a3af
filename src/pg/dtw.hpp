// What the DtwTopK node needs to know about calls of dtw.
#pragma once

#include "core/topk/cascade.hpp"
#include "pg/server.hpp"

namespace timewarp::pg {

// Where the last call through `site` ended. Any function other than dtw has only Stage::table.
Stage last_stage(const FmgrInfo& site);

}  // namespace timewarp::pg
