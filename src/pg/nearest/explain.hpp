// The server's headers for writing EXPLAIN output.
#pragma once

#include "pg/glue/server.hpp"

extern "C" {
#include "commands/explain.h"
#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"
#endif
}
