// Writes a rollup's rows, as its owner, whoever calls.
#pragma once

#include "pg/rollup/changes.hpp"

namespace timewarp::pg {

void catch_up(const RollupDefinition& rollup, Changes& changes);

// Computes every row afresh. It keeps all writers out of the source until the transaction ends.
void rebuild(const RollupDefinition& rollup);

}  // namespace timewarp::pg
