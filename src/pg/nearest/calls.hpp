// Recognises calls of the distances, and queries that want the rows nearest by one.
//
// All of this folder is server code unless it says guard(): errors leave by longjmp, so nothing
// here may have a destructor.
#pragma once

#include <new>
#include <optional>
#include <span>

#include "pg/functions/distance_table.hpp"
#include "pg/glue/server.hpp"

extern "C" {
#include "nodes/nodeFuncs.h"
#include "nodes/pathnodes.h"

PGDLLEXPORT Datum dtw_support(PG_FUNCTION_ARGS);
}

namespace timewarp::pg {

void define_enable_topk();

// For range-based loops over a list that does not change meanwhile.
inline std::span<ListCell> cells_of(const List* list) {
  return list == NIL ? std::span<ListCell>() : std::span(list->elements, list->length);
}

template <typename T>
T* node_in(const ListCell& cell) {
  return static_cast<T*>(cell.ptr_value);
}

// Calls visit(node) on an expression and, unless it gives false, on the parts of that.
template <typename Visit>
void walk(void* expression, Visit visit) {
  const auto step = +[](Node* node, void* context) {
    if (node != nullptr) walk(node, *static_cast<Visit*>(context));
    return false;
  };
  auto* const node = static_cast<Node*>(expression);
  if (node == nullptr || !visit(node)) return;
#if PG_VERSION_NUM >= 160000
  expression_tree_walker(node, step, &visit);
#else
  expression_tree_walker(node, reinterpret_cast<bool (*)()>(reinterpret_cast<void (*)()>(step)),
                         &visit);
#endif
}

template <typename T>
T* copy_of(const void* original) {
  return new (palloc(sizeof(T))) T(*static_cast<const T*>(original));
}

// Whether evaluating an expression once more changes nothing.
bool can_repeat(Node* expression);

// An expression of the query's own tables, as one of `rel`, which may be a partition.
Node* in_terms_of(PlannerInfo* root, RelOptInfo* rel, Node* expression);

bool may_execute(Oid function);

// Whether a function is one of ours that have dtw_support.
bool has_our_support(Oid function);

// A call of a distance of the table, with its arguments in order and its defaults filled in.
struct DistanceCall {
  Node* expression;
  Oid function;
  List* arguments;  // the first two are the series
  const DistanceInfo* info;

  // Null if the call has no such argument, or a constant NULL.
  [[nodiscard]] Node* argument(int index) const;
  // Whether both were written as one call. A partition has its own copy.
  [[nodiscard]] bool is_copy_of(const DistanceCall& other) const {
    return info == other.info && exprLocation(expression) == exprLocation(other.expression);
  }
};

std::optional<DistanceCall> as_distance_call(Node* expression);

// `ORDER BY distance, ... LIMIT`, where rows beyond the k-th distance cannot matter.
struct NearestQuery {
  DistanceCall distance;
  bool nulls_first;
};

// Nothing if the query has another shape, or if timewarp.enable_topk is off.
std::optional<NearestQuery> as_nearest_query(const PlannerInfo* root);

// Whether a parallel worker could tell k. It cannot if k comes from an outer query.
bool limit_is_parallel_safe(PlannerInfo* root);

}  // namespace timewarp::pg
