#include "pg/nearest/calls.hpp"

#include "pg/glue/boundary.hpp"
#include "pg/glue/settings.hpp"

extern "C" {
#include "access/transam.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_proc.h"
#include "miscadmin.h"
#include "optimizer/appendinfo.h"
#include "optimizer/clauses.h"
#include "optimizer/optimizer.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
}

namespace timewarp::pg {
namespace {

bool enable_topk = true;

// Whether the sort sees the rows of the scan or join one for one, and the limit those of the sort.
bool sorts_plain_rows(const Query* query) {
  return query->commandType == CMD_SELECT && query->rowMarks == NIL &&
         query->setOperations == nullptr && !query->hasAggs && query->groupClause == NIL &&
         query->groupingSets == NIL && query->havingQual == nullptr && !query->hasWindowFuncs &&
         query->distinctClause == NIL && !query->hasTargetSRFs;
}

}  // namespace

// A name would not do: anyone can create a function called dtw. Only a superuser can give it ours.
bool has_our_support(Oid function) {
  if (function < FirstNormalObjectId) return false;
  const Oid support = get_func_support(function);
  if (!OidIsValid(support)) return false;
  FmgrInfo info;
  fmgr_info(support, &info);
  return info.fn_addr == dtw_support;
}

bool can_repeat(Node* expression) {
  return !contain_volatile_functions(expression) && !contain_subplans(expression);
}

Node* in_terms_of(PlannerInfo* root, RelOptInfo* rel, Node* expression) {
  if (!IS_OTHER_REL(rel)) return expression;
#if PG_VERSION_NUM >= 160000
  return adjust_appendrel_attrs_multilevel(root, expression, rel, rel->top_parent);
#else
  return adjust_appendrel_attrs_multilevel(root, expression, rel->relids, rel->top_parent_relids);
#endif
}

bool may_execute(Oid function) {
#if PG_VERSION_NUM >= 160000
  return object_aclcheck(ProcedureRelationId, function, GetUserId(), ACL_EXECUTE) == ACLCHECK_OK;
#else
  return pg_proc_aclcheck(function, GetUserId(), ACL_EXECUTE) == ACLCHECK_OK;
#endif
}

void define_enable_topk() {
  define_setting([](int flags) {
    DefineCustomBoolVariable("timewarp.enable_topk", "Enables the planner's use of DtwTopK nodes.",
                             nullptr, &enable_topk, enable_topk, PGC_USERSET, flags | GUC_EXPLAIN,
                             nullptr, nullptr, nullptr);
  });
}

Node* DistanceCall::argument(int index) const {
  if (index == DistanceInfo::kAbsent || index >= list_length(arguments)) return nullptr;
  auto* const node = static_cast<Node*>(list_nth(arguments, index));
  return IsA(node, Const) && castNode(Const, node)->constisnull ? nullptr : node;
}

std::optional<DistanceCall> as_distance_call(Node* expression) {
  Oid function = InvalidOid;
  List* arguments = NIL;
  if (is_funcclause(expression)) {
    function = castNode(FuncExpr, expression)->funcid;
    arguments = castNode(FuncExpr, expression)->args;
  } else if (is_opclause(expression)) {
    function = castNode(OpExpr, expression)->opfuncid;
    arguments = castNode(OpExpr, expression)->args;
  }
  if (!has_our_support(function)) return std::nullopt;
  const DistanceInfo* const info = distance_info(function);
  // Until the planner has filled in the defaults, a call has fewer arguments than its function.
  if (info == nullptr || list_length(arguments) != get_func_nargs(function) ||
      list_length(arguments) > info->argument_count) {
    return std::nullopt;
  }
  return DistanceCall{expression, function, arguments, info};
}

std::optional<NearestQuery> as_nearest_query(const PlannerInfo* root) {
  const Query* const query = root->parse;
  if (!enable_topk || query == nullptr || query->sortClause == NIL ||
      query->limitCount == nullptr || !sorts_plain_rows(query)) {
    return std::nullopt;
  }
  if (IsA(query->limitCount, Const) && castNode(Const, query->limitCount)->constisnull) {
    return std::nullopt;
  }
  auto* const key = linitial_node(SortGroupClause, query->sortClause);
  if (key->sortop != Float8LessOperator) return std::nullopt;
  Node* const expression = get_sortgroupclause_expr(key, query->targetList);
  const std::optional<DistanceCall> distance = as_distance_call(expression);
  if (!distance || !contain_var_clause(expression) || contain_volatile_functions(expression) ||
      !can_repeat(query->limitCount) || !can_repeat(query->limitOffset)) {
    return std::nullopt;
  }
  return NearestQuery{*distance, key->nulls_first};
}

bool limit_is_parallel_safe(PlannerInfo* root) {
  return is_parallel_safe(root, root->parse->limitCount) &&
         is_parallel_safe(root, root->parse->limitOffset);
}

}  // namespace timewarp::pg
