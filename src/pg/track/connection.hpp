// What trackers keep for as long as the connection lasts.
#pragma once

#include "core/track/follower_cache.hpp"
#include "pg/glue/boundary.hpp"

namespace timewarp::pg {

void define_cache_size();

// Null if timewarp.cache_size is 0.
FollowerCache* connection_cache();

// Adds a write to the counters that dtw_stats shows to `audience` (see audience.hpp).
void count_write(Oid audience, Service service, double cells);

}  // namespace timewarp::pg
