// Sends the LIMIT of a nearest-rows query to postgres_fdw tables, so that each shard prunes by
// itself.
//
// Through a partitioned table postgres_fdw sends the ORDER BY but not the LIMIT, and then the
// shards are merged one by one. The first k rows of all are among the first k of each, provided
// that no condition is left to check here. With the LIMIT added, the shards can go under an
// unordered Append, which runs them at the same time.
#pragma once

#include "pg/nearest/calls.hpp"

extern "C" {
#include "nodes/plannodes.h"
}

namespace timewarp::pg {

// Whether `path` scans a postgres_fdw table whose server does all of the filtering and the sorting.
bool is_sorted_shard(PlannerInfo* root, Path* path);

// Drops the other paths of such a table: the planner does not know that it will send only k rows.
void keep_sorted_scan(PlannerInfo* root, RelOptInfo* rel);

// Adds the query's limit to the remote SQL of the scans of `shards`, a set of range table indexes.
void limit_shards(const Query* query, Plan* plan, const List* shards);

}  // namespace timewarp::pg
