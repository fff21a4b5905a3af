// Adds rows to a timewarp index. A row's summary and its copy go in by one WAL record.
#pragma once

#include "pg/index/pages.hpp"

namespace timewarp::pg {

// It leaves garbage in the current memory context.
void add_row(Relation index, ItemPointer row, NullableDatum series, Logging logging);

// Where inserts start to look for room. Any summary page is a correct choice.
void set_first_page_with_room(Relation index, BlockNumber block, Logging logging);

}  // namespace timewarp::pg
