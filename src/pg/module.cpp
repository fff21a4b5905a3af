// What the server calls when it loads the library.
#include "pg/glue/boundary.hpp"
#include "pg/nearest/calls.hpp"
#include "pg/nearest/hooks.hpp"
#include "pg/nearest/index_scan.hpp"
#include "pg/nearest/node.hpp"
#include "pg/track/connection.hpp"

extern "C" {
#include "utils/guc.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init();

void _PG_init() {
  using namespace timewarp::pg;
  define_max_memory();
  define_cache_size();
  define_enable_topk();
  MarkGUCPrefixReserved("timewarp");
  poll_for_cancels();
  install_planner_hooks();
  register_topk_node();
  register_index_scan_node();
}
}
