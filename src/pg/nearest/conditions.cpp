#include "pg/nearest/conditions.hpp"

#include <algorithm>

extern "C" {
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "nodes/makefuncs.h"
#include "optimizer/optimizer.h"
#include "utils/catcache.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace timewarp::pg {
namespace {

Node* float8_constant(double value) {
  return reinterpret_cast<Node*>(makeConst(FLOAT8OID, -1, InvalidOid, sizeof(double),
                                           Float8GetDatum(value), false, FLOAT8PASSBYVAL));
}

Node* float8_call(Oid function, List* arguments) {
  return eval_const_expressions(
      nullptr, reinterpret_cast<Node*>(makeFuncExpr(function, FLOAT8OID, arguments, InvalidOid,
                                                    InvalidOid, COERCE_EXPLICIT_CALL)));
}

List* two(void* first, void* second) { return lappend(lappend(NIL, first), second); }

// The same entry point with all of its arguments, for the operator's function. Null if the user
// may not call both.
FuncExpr* with_all_arguments(PlannerInfo* root, const DistanceCall& call) {
  Oid function = call.function;
  if (list_length(call.arguments) < call.info->argument_count) {
    function = InvalidOid;
    CatCList* const named =
        SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(call.info->entry_point.data()));
    for (const CatCTup* member : std::span(&named->members[0], named->n_members)) {
      const auto* const row = reinterpret_cast<Form_pg_proc>(GETSTRUCT(&member->tuple));
      if (row->pronargs == call.info->argument_count && has_our_support(row->oid) &&
          distance_info(row->oid) == call.info) {
        function = row->oid;
      }
    }
    ReleaseSysCacheList(named);
    root->glob->dependsOnRole = true;
    if (!OidIsValid(function) || !may_execute(function) || !may_execute(call.function))
      return nullptr;
  }
  Oid* types = nullptr;
  int count = 0;
  get_func_signature(function, &types, &count);
  List* arguments = list_copy(call.arguments);
  while (list_length(arguments) < count)
    arguments = lappend(arguments, makeNullConst(types[list_length(arguments)], -1, InvalidOid));
  FuncExpr* const whole =
      makeFuncExpr(function, FLOAT8OID, arguments, InvalidOid, InvalidOid, COERCE_EXPLICIT_CALL);
  whole->location = exprLocation(call.expression);
  return whole;
}

bool contains_expression(void* tree, const Node* expression) {
  bool found = false;
  walk(tree, [&](Node* node) { return !(found = found || equal(node, expression)); });
  return found;
}

// A plan that uses such an index must find the condition as it was.
bool is_in_an_index(const RelOptInfo* rel, const Node* expression) {
  const std::span<ListCell> indexes = cells_of(rel->indexlist);
  return std::any_of(indexes.begin(), indexes.end(), [&](const ListCell& cell) {
    const auto* const index = node_in<IndexOptInfo>(cell);
    return contains_expression(index->indexprs, expression) ||
           contains_expression(index->indpred, expression);
  });
}

bool is_in_any_index(const PlannerInfo* root, const Node* expression) {
  RelOptInfo** const tables = root->simple_rel_array;
  return std::any_of(tables, tables + root->simple_rel_array_size, [&](const RelOptInfo* rel) {
    return rel != nullptr && is_in_an_index(rel, expression);
  });
}

// Other conditions may share the nodes, so those that change are copies.
Node* with_cutoffs(PlannerInfo* root, Node* condition) {
  if (IsA(condition, BoolExpr)) {
    auto* const copy = copy_of<BoolExpr>(condition);
    copy->args = list_copy(copy->args);
    for (ListCell& cell : cells_of(copy->args))
      cell.ptr_value = with_cutoffs(root, node_in<Node>(cell));
    return equal(copy, condition) ? condition : reinterpret_cast<Node*>(copy);
  }
  const std::optional<Comparison> comparison = as_comparison(condition);
  if (!comparison) return condition;
  const DistanceCall& call = comparison->distance;
  if (call.argument(call.info->cutoff) != nullptr || is_in_any_index(root, call.expression))
    return condition;
  FuncExpr* const whole = with_all_arguments(root, call);
  if (whole == nullptr) return condition;
  list_nth_cell(whole->args, call.info->cutoff)->ptr_value = as_cutoff(comparison->radius);
  auto* const copy = copy_of<OpExpr>(condition);
  copy->args = linitial(copy->args) == call.expression ? two(whole, lsecond(copy->args))
                                                       : two(linitial(copy->args), whole);
  return reinterpret_cast<Node*>(copy);
}

bool can_be_nulled(const PlannerInfo* root, const Bitmapset* tables) {
  const std::span<ListCell> joins = cells_of(root->join_info_list);
  return std::any_of(joins.begin(), joins.end(), [&](const ListCell& cell) {
    const auto* const join = node_in<SpecialJoinInfo>(cell);
    return bms_overlap(tables, join->syn_righthand) ||
           (join->jointype == JOIN_FULL && bms_overlap(tables, join->syn_lefthand));
  });
}

// An earlier copy may be a row security policy's, which must stay ahead of the user's conditions.
List* without_last(List* list, const Node* condition) {
  for (int index = list_length(list) - 1; index >= 0; --index) {
    if (equal(list_nth(list, index), condition))
      return list_delete_nth_cell(list_copy(list), index);
  }
  return list;
}

}  // namespace

std::optional<Comparison> as_comparison(Node* condition) {
  if (!is_opclause(condition)) return std::nullopt;
  const OpExpr* const operation = castNode(OpExpr, condition);
  const Oid function = operation->opfuncid;
  const bool is_less = function == F_FLOAT8LT || function == F_FLOAT8LE;
  if (!is_less && function != F_FLOAT8GT && function != F_FLOAT8GE) return std::nullopt;
  for (const int side : {0, 1}) {
    const auto distance = as_distance_call(static_cast<Node*>(list_nth(operation->args, side)));
    auto* const radius = static_cast<Node*>(list_nth(operation->args, 1 - side));
    // Computing a radius twice must not cost more than the cutoff saves.
    bool is_costly = false;
    if (distance)
      walk(radius, [&](Node* node) { return !(is_costly |= !!as_distance_call(node)); });
    if (!distance || is_costly || !can_repeat(radius)) continue;
    return Comparison{*distance, radius, is_less == (side == 0),
                      function == F_FLOAT8LT || function == F_FLOAT8GT};
  }
  return std::nullopt;
}

// The server takes NaN for the greatest number. These are functions, which postgres_fdw can send.
Node* as_cutoff(Node* radius) {
  Node* const above_zero =
      float8_call(F_FLOAT8LARGER, two(copyObjectImpl(radius), float8_constant(0)));
  return lesser_cutoff(above_zero, float8_constant(kInfinity));
}

Node* lesser_cutoff(Node* first, Node* second) {
  return first == nullptr ? second : float8_call(F_FLOAT8SMALLER, two(first, second));
}

void add_cutoffs(PlannerInfo* root, RelOptInfo* rel) {
  // A shard adds its own, and has sorted out the conditions by now.
  if (rel->fdwroutine != nullptr) return;
  const std::optional<NearestQuery> nearest = as_nearest_query(root);
  auto* const kept = reinterpret_cast<List*>(in_terms_of(
      root, rel, reinterpret_cast<Node*>(nearest ? conditions_on(root, nearest->distance) : NIL)));
  for (const List* conditions : {rel->baserestrictinfo, rel->joininfo}) {
    for (const ListCell& cell : cells_of(conditions)) {
      Expr*& clause = node_in<RestrictInfo>(cell)->clause;
      if (!list_member(kept, clause))
        clause = reinterpret_cast<Expr*>(with_cutoffs(root, reinterpret_cast<Node*>(clause)));
    }
  }
}

bool is_compared(const PlannerInfo* root, const DistanceCall& call) {
  bool found = false;
  walk(root->parse->jointree, [&](Node* node) {
    const std::optional<Comparison> comparison = as_comparison(node);
    found = found || (comparison && comparison->distance.is_copy_of(call));
    return !found;
  });
  return found;
}

List* conditions_on(PlannerInfo* root, const DistanceCall& distance) {
  const Bitmapset* const tables = pull_varnos(root, distance.expression);
  const int first = bms_next_member(tables, -1);
  if (first < 0 || root->simple_rel_array[first] == nullptr || can_be_nulled(root, tables) ||
      !can_repeat(distance.expression) || is_in_any_index(root, distance.expression)) {
    return NIL;
  }
  const RelOptInfo* const rel = root->simple_rel_array[first];
  List* found = NIL;
  for (const List* conditions : {rel->baserestrictinfo, rel->joininfo}) {
    for (const ListCell& cell : cells_of(conditions)) {
      const auto* const info = node_in<RestrictInfo>(cell);
      const auto comparison = as_comparison(reinterpret_cast<Node*>(info->clause));
      const bool holds_for_every_row =
          info->is_pushed_down && bms_equal(info->required_relids, tables);
      if (comparison && holds_for_every_row && info->security_level >= root->qual_security_level &&
          equal(comparison->distance.expression, distance.expression) &&
          !contain_var_clause(comparison->radius)) {
        found = list_append_unique(found, info->clause);
      }
    }
  }
  return found;
}

void remove_conditions(PlannerInfo* root, Plan* plan, const List* conditions) {
  if (plan == nullptr || conditions == NIL) return;
  switch (nodeTag(plan)) {
    case T_Append:
      for (const ListCell& cell : cells_of(castNode(Append, plan)->appendplans))
        remove_conditions(root, node_in<Plan>(cell), conditions);
      return;
    case T_NestLoop:
    case T_HashJoin:
    case T_MergeJoin: {
      auto* const join = reinterpret_cast<Join*>(plan);
      for (const ListCell& cell : cells_of(join->jointype == JOIN_INNER ? conditions : NIL))
        join->joinqual = without_last(join->joinqual, node_in<Node>(cell));
      [[fallthrough]];
    }
    case T_Result:
    case T_Material:
    case T_Hash:
      remove_conditions(root, plan->lefttree, conditions);
      return remove_conditions(root, plan->righttree, conditions);
    case T_SeqScan:
    case T_IndexScan:
    case T_BitmapHeapScan:
    case T_CteScan:
    case T_SubqueryScan:
    case T_CustomScan: {
      RelOptInfo* const rel = root->simple_rel_array[reinterpret_cast<Scan*>(plan)->scanrelid];
      for (const ListCell& cell : cells_of(rel != nullptr ? conditions : NIL))
        plan->qual = without_last(plan->qual, in_terms_of(root, rel, node_in<Node>(cell)));
      return;
    }
    default:
      return;
  }
}

}  // namespace timewarp::pg
