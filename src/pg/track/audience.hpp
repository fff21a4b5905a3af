// Who may learn how a write was served. The counters and the cache tell how long a row's series is
// and where it changed, so they are kept by role, and from a role that can write rows it cannot
// read.
#pragma once

#include "pg/track/definition.hpp"

namespace timewarp::pg {

// The current role, or InvalidOid if it may not be able to read the inputs of a row that it writes.
Oid audience_of(Relation table, const TrackedColumns& columns);

// Whether the current role may see what is kept for `audience`: it could become that role.
bool is_in_audience(Oid audience);

}  // namespace timewarp::pg
