#include "pg/index/handler.hpp"

#include "pg/index/build.hpp"
#include "pg/index/insert.hpp"
#include "pg/index/vacuum.hpp"

extern "C" {
#include "access/amapi.h"
#include "access/reloptions.h"
#include "commands/defrem.h"
#include "commands/vacuum.h"
#include "optimizer/cost.h"
#include "utils/memutils.h"
}

namespace timewarp::pg {
namespace {

bool insert_row(Relation index, Datum* values, bool* nulls, ItemPointer row, Relation /*table*/,
                IndexUniqueCheck /*check*/, bool /*unchanged*/, IndexInfo* /*info*/) {
  MemoryContext own =
      AllocSetContextCreate(CurrentMemoryContext, "timewarp insert", ALLOCSET_DEFAULT_SIZES);
  MemoryContext outer = MemoryContextSwitchTo(own);
  add_row(index, row, {values[0], nulls[0]}, Logging::now);
  MemoryContextSwitchTo(outer);
  MemoryContextDelete(own);
  return false;
}

void cost_plain_scan(PlannerInfo* /*root*/, IndexPath* /*path*/, double /*loops*/, Cost* startup,
                     Cost* total, Selectivity* selectivity, double* correlation, double* pages) {
  *startup = *total = disable_cost;
  *selectivity = 1;
  *correlation = *pages = 0;
}

bytea* read_options(Datum options, bool validate) {
  const List* const given = untransformRelOptions(options);
  if (validate && given != NIL) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("unrecognized parameter \"%s\"", linitial_node(DefElem, given)->defname),
            errhint("A timewarp index has no options. It serves any band."));
  }
  return nullptr;
}

IndexAmRoutine* make_routine() {
  IndexAmRoutine* const routine = makeNode(IndexAmRoutine);
  routine->amparallelvacuumoptions = VACUUM_OPTION_PARALLEL_BULKDEL;
  routine->ambuild = build_index;
  routine->ambuildempty = build_empty_index;
  routine->aminsert = insert_row;
  routine->ambulkdelete = delete_dead_rows;
  routine->amvacuumcleanup = finish_vacuum;
  routine->amcostestimate = cost_plain_scan;
  routine->amoptions = read_options;
  routine->amvalidate = [](Oid /*operator_class*/) { return true; };
  return routine;
}

}  // namespace

bool is_timewarp_index(const IndexOptInfo* index) {
  using Untyped = void (*)();
  return !index->hypothetical && reinterpret_cast<Untyped>(index->amcostestimate) ==
                                     reinterpret_cast<Untyped>(cost_plain_scan);
}

}  // namespace timewarp::pg

extern "C" {

PG_FUNCTION_INFO_V1(timewarp_handler);

PGDLLEXPORT Datum timewarp_handler(FunctionCallInfo /*fcinfo*/) {
  PG_RETURN_POINTER(timewarp::pg::make_routine());
}
}
