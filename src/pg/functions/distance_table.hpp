// The distances that take a cutoff: what the planner and the call sites know about each.
//
// Such a function takes two series first, and has dtw_support as its SUPPORT. It then prunes under
// ORDER BY ... LIMIT, and gets parallel workers by its cost.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/dtw/timing.hpp"
#include "pg/glue/server.hpp"

namespace timewarp::pg {

using CallTime = double (*)(SeriesSize a, SeriesSize b, std::optional<std::int64_t> band);

struct DistanceInfo {
  static constexpr int kMostArguments = 12;
  static constexpr int kAbsent = -1;

  std::string_view entry_point;
  // What the entry point takes. An operator's function may pass only the two series.
  int argument_count;
  // Places among the arguments, from 0. All options but `costs` are passed by value.
  int cutoff;
  int band = kAbsent;
  int metric = kAbsent;
  int costs = kAbsent;
  // If not, only the first series can be the query of a PreparedDistance.
  bool either_can_be_query = false;
  // Whether it is never below dtw with its band and metric, so that the index serves it.
  bool is_indexed = false;
  // Of one call without a cutoff, in nanoseconds. It may throw.
  CallTime time;
};

// The row for the entry point of a C function of this library, or null. It is server code.
const DistanceInfo* distance_info(Oid function);

// The time of any other costly function that takes two series first, or null. Such a function
// gets workers too. It is server code.
CallTime time_of_other(Oid function);

}  // namespace timewarp::pg
