#include "pg/index/build.hpp"

#include "pg/index/insert.hpp"

extern "C" {
#include "access/tableam.h"
#include "access/xloginsert.h"
#include "commands/progress.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "utils/memutils.h"
}

namespace timewarp::pg {
namespace {

struct Build {
  MemoryContext row_context;
  std::int64_t rows = 0;
};

void add_first_pages(Relation index, ForkNumber fork) {
  for (const PageKind kind : {PageKind::meta, PageKind::summaries}) {
    const Buffer buffer = add_page(index, fork);
    START_CRIT_SECTION();
    init_page(BufferGetPage(buffer), kind);
    MarkBufferDirty(buffer);
    if (fork == INIT_FORKNUM) log_newpage_buffer(buffer, /*page_std=*/true);
    END_CRIT_SECTION();
    UnlockReleaseBuffer(buffer);
  }
}

void add_built_row(Relation index, ItemPointer row, Datum* values, bool* nulls, bool /*alive*/,
                   void* state) {
  auto& build = *static_cast<Build*>(state);
  MemoryContext outer = MemoryContextSwitchTo(build.row_context);
  add_row(index, row, {values[0], nulls[0]}, Logging::later);
  MemoryContextSwitchTo(outer);
  MemoryContextReset(build.row_context);
  pgstat_progress_update_param(PROGRESS_CREATEIDX_TUPLES_DONE, ++build.rows);
}

}  // namespace

IndexBuildResult* build_index(Relation table, Relation index, IndexInfo* info) {
  if (RelationGetNumberOfBlocks(index) != 0)
    elog(ERROR, "index \"%s\" already contains data", RelationGetRelationName(index));
  add_first_pages(index, MAIN_FORKNUM);
  Build build{
      AllocSetContextCreate(CurrentMemoryContext, "timewarp build", ALLOCSET_DEFAULT_SIZES)};
  auto* const result = static_cast<IndexBuildResult*>(palloc(sizeof(IndexBuildResult)));
  result->heap_tuples = table_index_build_scan(table, index, info, /*allow_sync=*/false,
                                               /*progress=*/true, add_built_row, &build, nullptr);
  result->index_tuples = static_cast<double>(build.rows);
  MemoryContextDelete(build.row_context);
  if (RelationNeedsWAL(index))
    log_newpage_range(index, MAIN_FORKNUM, 0, RelationGetNumberOfBlocks(index), /*page_std=*/true);
  return result;
}

void build_empty_index(Relation index) { add_first_pages(index, INIT_FORKNUM); }

}  // namespace timewarp::pg
