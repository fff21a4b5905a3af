// The statements of one rollup, under the present names of its tables and columns.
#pragma once

#include "pg/rollup/definition.hpp"
#include "pg/rollup/query.hpp"

namespace timewarp::pg {

// The parameters of a statement about one key are its values, and then those named here.
struct RollupStatements {
  // About the source, for one key.
  Query last_before;  // time
  Query first_from;   // time
  Query read;         // first, last

  // About the rollup, for one key.
  Query newest;
  Query lock_newest;
  Query fetch;    // start
  Query insert;   // start, series, step
  Query replace;  // new start, series, step, old start
  Query touch;    // start
  Query remove;   // first, last

  // The keys that have rows, or readings in a range of time.
  Query keys;  // first, last
};

RollupStatements statements_of(const RollupDefinition& rollup);

}  // namespace timewarp::pg
