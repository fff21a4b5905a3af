// The access method `timewarp`. It has no operators, so the server never scans it by itself: only
// DtwIndexScan does.
#pragma once

#include "pg/glue/server.hpp"

extern "C" {
#include "nodes/pathnodes.h"
}

namespace timewarp::pg {

bool is_timewarp_index(const IndexOptInfo* index);

}  // namespace timewarp::pg
