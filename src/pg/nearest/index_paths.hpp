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

// From PostgreSQL 18 a path counts the disabled nodes under it, which changes with its child.
inline void recount_disabled([[maybe_unused]] Path& parent, [[maybe_unused]] const Path* old_child,
                             [[maybe_unused]] const Path* new_child) {
#if PG_VERSION_NUM >= 180000
  parent.disabled_nodes += new_child->disabled_nodes - old_child->disabled_nodes;
#endif
}

}  // namespace timewarp::pg
