// A tracker as its trigger records it.
//
// The WHEN clause is always true, and names the series, the distance, the state and perhaps the
// reference column, in that order. The server keeps such a clause right through renames, dumps and
// partitions with another column order, and refuses to drop a column that it names. The arguments
// are the measure, the metric, the costs and the reference as text, or empty where not given; as
// text they are converted with the rest of a dump.
#pragma once

#include <memory>

#include "core/track/tracker.hpp"
#include "pg/glue/boundary.hpp"

extern "C" {
#include "commands/trigger.h"
}

namespace timewarp::pg {

struct TrackedColumns {
  // Checks the trigger, which anyone may have created, against its table.
  explicit TrackedColumns(FunctionCallInfo fcinfo);

  AttrNumber series;
  AttrNumber distance;
  AttrNumber state;
  AttrNumber reference;  // InvalidAttrNumber if the reference is an argument
};

// A table that was tracked before it became a partition has two trackers of one column. Says
// whether the other comes from further up, and so does the work.
bool is_overridden(const TriggerData& call, const TrackedColumns& columns);

struct TrackerDefinition {
  // For a trigger that TrackedColumns has accepted.
  explicit TrackerDefinition(const Trigger& trigger);

  Tracker tracker;
  std::shared_ptr<const OwnedSeries> reference;
};

}  // namespace timewarp::pg
