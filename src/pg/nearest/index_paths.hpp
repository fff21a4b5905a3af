// When the planner takes a timewarp index.
#pragma once

#include "pg/nearest/calls.hpp"

namespace timewarp::pg {

// For each condition that keeps a table's series within a radius, of a constant or of a joined row.
void offer_radius_scans(PlannerInfo* root, RelOptInfo* rel);

// Whether the index is likely to beat a table's parallel paths. Its scan goes in
// later, and cannot go under a Gather.
bool index_wins(PlannerInfo* root, const NearestQuery& nearest, RelOptInfo* rel);

// `path` is to go straight under DtwTopK. This gives the same path with index scans where they are
// cheaper, counting the distances that they save. They go only where each row passes up to DtwTopK
// before the next is read, and where leaving a row out adds no other.
Path* with_index_scans(PlannerInfo* root, const NearestQuery& nearest, Path* path);

}  // namespace timewarp::pg
