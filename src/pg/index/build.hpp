// Builds a timewarp index in one pass over its table, a row at a time.
#pragma once

#include "pg/index/pages.hpp"

extern "C" {
#include "access/genam.h"
#include "nodes/execnodes.h"
}

namespace timewarp::pg {

IndexBuildResult* build_index(Relation table, Relation index, IndexInfo* info);

// What an unlogged index goes back to after a crash.
void build_empty_index(Relation index);

}  // namespace timewarp::pg
