// The DtwIndexScan plan node. It gives the visible rows of a table that pass its conditions, but
// for those that a timewarp index puts beyond a radius, in no order.
//
// The radius comes from a condition, from the DtwTopK node above, or from both.
#pragma once

#include "pg/nearest/calls.hpp"

extern "C" {
#include "nodes/execnodes.h"
}

namespace timewarp::pg {

inline constexpr const char* kIndexScanName = "DtwIndexScan";

void register_index_scan_node();

// Expressions that do not read the table. Any but the first may be null.
struct IndexScanArguments {
  Node* query;
  Node* band;
  Node* metric;
  Node* radius;  // a valid cutoff
};

// Whether a scan follows the DtwTopK node above it, and if so where that puts NULLs.
enum class Follows : std::uint8_t { nothing, nulls_last, nulls_first };

Plan* make_index_scan_plan(Index table, Oid index, const IndexScanArguments& arguments,
                           Follows follows, List* target_list, List* conditions);

// From now on, the scans under a DtwTopK node that follow it need give no row beyond `*radius`.
void lead_index_scans(PlanState* child, const double* radius);

}  // namespace timewarp::pg
