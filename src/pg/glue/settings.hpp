// Defining a setting so that it keeps the value that it was given before the library was loaded.
//
// The server applies that value when the setting is defined. If the first call comes inside a
// parallel query, it would refuse to, with only a warning, and the administrator's limit would be
// lost for the rest of the connection.
#pragma once

#include "pg/glue/server.hpp"

extern "C" {
#include "access/xact.h"
#include "utils/guc.h"
}

namespace timewarp::pg {

// Calls define(flags), which defines a setting with at least those flags. This is server code.
template <typename Define>
void define_setting(Define define) {
#ifdef GUC_ALLOW_IN_PARALLEL
  // Each process of the query has the same value, so there is nothing to keep in step.
  define(GUC_ALLOW_IN_PARALLEL);
#else
  // Minor releases from before that flag only look at the depth of parallel mode.
  int depth = 0;
  for (; IsInParallelMode(); ++depth) ExitParallelMode();
  define(0);
  for (; depth > 0; --depth) EnterParallelMode();
#endif
}

}  // namespace timewarp::pg
