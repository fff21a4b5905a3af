// What the server calls when it loads the library.
#include "pg/glue/boundary.hpp"

extern "C" {
#include "utils/guc.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init();

void _PG_init() {
  timewarp::pg::StartupHook::run_all();
  MarkGUCPrefixReserved("timewarp");
}
}
