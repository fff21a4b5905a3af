// The DtwTopK plan node. It sits above every filter and join and below the sort, computes the
// sort's distance with the k-th best so far as its cutoff, and drops the rows above that. Ties
// pass, so the sort and the limit above it decide as they would have.
#pragma once

#include "pg/nearest/calls.hpp"

extern "C" {
#include "nodes/plannodes.h"
}

namespace timewarp::pg {

inline constexpr const char* kTopKName = "DtwTopK";

// Parallel workers find the node by its name.
void register_topk_node();

// `child` gives the columns that `target_list` reads, and has not computed the distance. The node
// checks `conditions`, which compare the distance with constants or parameters.
Plan* make_topk_plan(const Query* query, const NearestQuery& nearest, List* target_list,
                     List* conditions, Plan* child);

}  // namespace timewarp::pg
