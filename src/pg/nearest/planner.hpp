// Puts a DtwTopK node into each finished path of a nearest-rows query.
//
// The planner has chosen scans, joins and workers by then, with the pruned cost that dtw_support
// gave it. A path of a shape that is not known here stays as it is.
#pragma once

#include "pg/nearest/calls.hpp"

namespace timewarp::pg {

// Left to itself, the planner may sort one table by the distance and join it afterwards. The node
// could not go under that sort, because the join may still drop rows.
void keep_sort_above_joins(PlannerInfo* root, const NearestQuery& nearest);

void add_topk_nodes(PlannerInfo* root, const NearestQuery& nearest, RelOptInfo* final_rel,
                    const FinalPathExtraData& limit);

}  // namespace timewarp::pg
