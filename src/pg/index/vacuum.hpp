// Removes dead rows from a timewarp index, and offers their space to inserts.
//
// Summaries and copies both name their row, so each page is cleaned by itself. A search that holds
// a summary whose copy has gone sends that row to the table, where it is dead.
#pragma once

#include "pg/index/pages.hpp"

extern "C" {
#include "access/genam.h"
}

namespace timewarp::pg {

IndexBulkDeleteResult* delete_dead_rows(IndexVacuumInfo* info, IndexBulkDeleteResult* result,
                                        IndexBulkDeleteCallback is_dead, void* state);
IndexBulkDeleteResult* finish_vacuum(IndexVacuumInfo* info, IndexBulkDeleteResult* result);

}  // namespace timewarp::pg
