// Offers the planner a parallel scan of a table that is small but costly to compare.
//
// The server chooses the number of workers from the size of the heap alone, which leaves out
// TOASTed series and the work on them. Here the cost of our functions counts as so many more pages.
// Whether the parallel plan is used is still decided by cost.
#pragma once

#include "pg/nearest/calls.hpp"

namespace timewarp::pg {

// For a partition this also rules out a worker that scans all of it.
void keep_from_workers(RelOptInfo* rel);

// The planner charges a function in FROM only once, even if it reads each row of another table.
void charge_each_call(RelOptInfo* rel, const RangeTblEntry* entry);

void offer_parallel_scan(PlannerInfo* root, RelOptInfo* rel, const RangeTblEntry* entry);

}  // namespace timewarp::pg
