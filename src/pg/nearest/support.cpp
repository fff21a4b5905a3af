// The planner support function of the costly functions: estimates what a call costs from the
// lengths of its series. Costs are in units of cpu_operator_cost, taken to be 10 ns.
#include <algorithm>

#include "core/dtw/timing.hpp"
#include "pg/glue/datums.hpp"
#include "pg/nearest/calls.hpp"
#include "pg/nearest/conditions.hpp"

extern "C" {
#include "access/relation.h"
#include "catalog/pg_class.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "optimizer/plancat.h"
#include "parser/parsetree.h"
#include "storage/bufmgr.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
}

namespace timewarp::pg {
namespace {

constexpr double kNanosecondsAUnit = 10;
// Above any cheap filter, and above the 10 from which the planner computes a column after a LIMIT.
constexpr double kCallCost = 30;
constexpr double kOtherCallCost = 500;  // more, where nothing is kept from row to row
constexpr double kToastedByteCost = 0.15;
// What is left of the work under a cutoff. The bounds are far tighter in a band.
constexpr double kPrunedShareInBand = 0.05;
constexpr double kPrunedShare = 0.3;
constexpr double kMostCost = 1e12;
// For what is not known until the query runs.
constexpr std::int64_t kUsualLength = 240;
constexpr std::int64_t kUsualBand = 24;

struct StoredSize {
  double bytes = 0;  // 0 if unknown
  double toasted_bytes = 0;
};

StoredSize size_of_column(Oid table, AttrNumber column) {
  StoredSize size;
  Relation relation = relation_open(table, NoLock);
  if (OidIsValid(relation->rd_rel->reltoastrelid)) {
    // Statistics count only the pointer to a TOASTed value.
    Relation toast = relation_open(relation->rd_rel->reltoastrelid, AccessShareLock);
    const double toast_bytes = static_cast<double>(RelationGetNumberOfBlocks(toast)) * BLCKSZ;
    relation_close(toast, AccessShareLock);
    BlockNumber pages = 0;
    double rows = 0;
    double all_visible = 0;
    if (toast_bytes > 0) estimate_rel_size(relation, nullptr, &pages, &rows, &all_visible);
    size.toasted_bytes = toast_bytes / std::max(rows, 1.0);
  }
  relation_close(relation, NoLock);
  size.bytes = get_attavgwidth(table, column) + size.toasted_bytes;
  return size;
}

StoredSize size_of(const PlannerInfo* root, Node* series) {
  if (series != nullptr && IsA(series, RelabelType)) {
    series = reinterpret_cast<Node*>(castNode(RelabelType, series)->arg);
  }
  if (root == nullptr || series == nullptr || !IsA(series, Var)) return {};
  const Var* const var = castNode(Var, series);
  if (var->varlevelsup != 0 || var->varattno <= 0 || var->varno <= 0 ||
      var->varno >= root->simple_rel_array_size || root->simple_rel_array[var->varno] == nullptr) {
    return {};
  }
  const RangeTblEntry* const entry = root->simple_rte_array[var->varno];
  if (!entry->inh) {
    return entry->rtekind == RTE_RELATION ? size_of_column(entry->relid, var->varattno)
                                          : StoredSize();
  }
  // One partition that has rows stands for all.
  for (const ListCell& cell : cells_of(root->append_rel_list)) {
    const auto* const child = node_in<AppendRelInfo>(cell);
    if (static_cast<int>(child->parent_relid) != var->varno) continue;
    const StoredSize size =
        size_of(root, static_cast<Node*>(list_nth(child->translated_vars, var->varattno - 1)));
    if (size.bytes > 0) return size;
  }
  return {};
}

const Const* as_constant(Node* node) {
  return node != nullptr && IsA(node, Const) ? castNode(Const, node) : nullptr;
}

bool is_pruned(const PlannerInfo* root, const DistanceCall& call) {
  if (call.argument(call.info->cutoff) != nullptr) return true;
  if (root == nullptr || root->parse == nullptr) return false;
  const std::optional<NearestQuery> query = as_nearest_query(root);
  return (query && query->distance.is_copy_of(call)) || is_compared(root, call);
}

std::optional<std::int64_t> band_of(const DistanceCall& call) {
  Node* const band = call.argument(call.info->band);
  if (band == nullptr) return std::nullopt;
  const Const* const constant = as_constant(band);
  if (constant == nullptr) return kUsualBand;
  return std::max<std::int64_t>(DatumGetInt64(constant->constvalue), 0);
}

double cost_of(const PlannerInfo* root, const DistanceCall& call) {
  std::optional<SeriesSize> sizes[2];
  double element_bytes = sizeof(double);
  for (const int side : {0, 1}) {
    const Const* const constant = as_constant(call.argument(side));
    if (constant == nullptr) continue;
    const Header header = guard([&] { return header_of(constant->constvalue); });
    sizes[side].emplace(header.length, header.run_count);
    element_bytes =
        header.kind == Kind::labels ? 1 : static_cast<double>(sizeof(double) * header.channels);
  }
  double fetching = 0;
  for (const int side : {0, 1}) {
    const StoredSize stored = size_of(root, call.argument(side));
    const double bytes = stored.bytes - static_cast<double>(sizeof(Header));
    if (bytes <= 0) continue;
    const auto entries =
        static_cast<std::int64_t>(std::min<double>(bytes / element_bytes, kMaxRuns));
    sizes[side].emplace(entries, entries);
    fetching += stored.toasted_bytes * kToastedByteCost;
  }

  // A series of unknown size is taken to be like the other.
  const SeriesSize a = sizes[0].value_or(sizes[1].value_or(SeriesSize(kUsualLength, kUsualLength)));
  const SeriesSize b = sizes[1].value_or(a);
  const std::optional<std::int64_t> band = band_of(call);
  double work = guard([&] { return call.info->time(a, b, band); }) / kNanosecondsAUnit;
  if (call.info->cutoff != DistanceInfo::kAbsent && is_pruned(root, call))
    work *= band ? kPrunedShareInBand : kPrunedShare;
  return kCallCost + fetching + std::min(work, kMostCost);
}

// Until the planner has put named arguments in their places, positions mean nothing.
bool has_named_arguments(const DistanceCall& call) {
  const std::span<ListCell> cells = cells_of(call.arguments);
  return std::any_of(cells.begin(), cells.end(),
                     [](const ListCell& cell) { return IsA(cell.ptr_value, NamedArgExpr); });
}

// Nothing if the function's declared cost must do.
std::optional<double> cost_of_call(const PlannerInfo* root, Node* node) {
  if (const std::optional<DistanceCall> call = as_distance_call(node))
    return has_named_arguments(*call) ? std::nullopt : std::optional(cost_of(root, *call));
  if (!is_funcclause(node)) return std::nullopt;
  const FuncExpr* const function = castNode(FuncExpr, node);
  const DistanceInfo info{.entry_point = {},
                          .argument_count = 2,
                          .cutoff = DistanceInfo::kAbsent,
                          .time = time_of_other(function->funcid)};
  const DistanceCall call{node, function->funcid, function->args, &info};
  if (info.time == nullptr || has_named_arguments(call)) return std::nullopt;
  return kOtherCallCost + cost_of(root, call);
}

}  // namespace
}  // namespace timewarp::pg

extern "C" {

PG_FUNCTION_INFO_V1(dtw_support);

PGDLLEXPORT Datum dtw_support(PG_FUNCTION_ARGS) {
  using namespace timewarp::pg;
  if (!IsA(PG_GETARG_POINTER(0), SupportRequestCost)) PG_RETURN_POINTER(nullptr);
  auto* const request = reinterpret_cast<SupportRequestCost*>(PG_GETARG_POINTER(0));
  const std::optional<double> cost = cost_of_call(request->root, request->node);
  if (!cost) PG_RETURN_POINTER(nullptr);
  request->startup = 0;
  request->per_tuple = *cost * cpu_operator_cost;
  PG_RETURN_POINTER(request);
}
}
