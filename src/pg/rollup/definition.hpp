// What a rollup is, read from the triggers that rle_rollup makes.
//
// The definition is a trigger on the rollup's own table, which never fires. Its WHEN clause names
// the columns of both tables, so the server keeps it true through renames and dumps, and guards the
// columns against changes. Only a role that may put triggers on the rollup can write it, which is
// what lets the source's triggers act as the rollup's owner.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/rollup/key_update.hpp"
#include "pg/rollup/values.hpp"

extern "C" {

#include "utils/reltrigger.h"
}

namespace timewarp::pg {

struct KeyColumn {
  AttrNumber in_rollup;
  AttrNumber in_source;
  Oid type;
  Oid collation;
  std::int16_t length;
  bool by_value;
};

struct RollupDefinition {
  Oid id;  // of its trigger
  Oid rollup;
  Oid source;
  Oid owner;

  AttrNumber start_column;
  AttrNumber step_column;
  AttrNumber series_column;
  Oid series_type;
  AttrNumber time_column;
  std::vector<ValueColumn> values;
  std::vector<KeyColumn> keys;

  RollupShape shape;
  std::string time_zone;
  bool latest;
};

// Nothing unless the table has a definition as rle_rollup makes it. `function` is any function of
// the extension. The table stays locked against changes of its columns.
std::optional<RollupDefinition> definition_of(Oid table, Oid function);

// The rollup that one of the source's triggers serves, or InvalidOid.
Oid rollup_of(const Trigger& trigger);

// Runs `body`, and puts the rollup's name before the message of any Error.
void naming_rollup(Oid rollup, const std::function<void()>& body);

}  // namespace timewarp::pg
