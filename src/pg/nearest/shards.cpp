#include "pg/nearest/shards.hpp"

#include <cstring>
#include <string_view>

extern "C" {
#include "foreign/fdwapi.h"
#include "foreign/foreign.h"
#include "optimizer/paths.h"
#include "utils/lsyscache.h"
}

namespace timewarp::pg {
namespace {

bool is_postgres_fdw_table(const RelOptInfo* rel) {
  if (!IS_SIMPLE_REL(rel) || rel->fdwroutine == nullptr) return false;
  const Oid handler = GetForeignDataWrapper(GetForeignServer(rel->serverid)->fdwid)->fdwhandler;
  return std::strcmp(get_func_name(handler), "postgres_fdw_handler") == 0;
}

// The layout below is private to postgres_fdw. It is the same in these major versions.
constexpr bool kLayoutIsKnown = PG_VERSION_NUM >= 150000 && PG_VERSION_NUM < 190000;

// A scan of one table keeps its statement, the numbers of the columns that it fetches, and its
// fetch size; $n in the statement is the n-th of fdw_exprs. For any other layout this gives null,
// and the query keeps its plain plan.
const char* remote_select(const ForeignScan* scan) {
  const List* const kept = scan->fdw_private;
  if (!kLayoutIsKnown || kept == NIL || !IsA(kept, List) || list_length(kept) != 3) return nullptr;
  const auto holds = [&](int index, NodeTag tag) {
    return list_nth(kept, index) != nullptr && nodeTag(list_nth(kept, index)) == tag;
  };
  const bool fetches_columns = lsecond(kept) == NIL || holds(1, T_IntList);
  if (!holds(0, T_String) || !fetches_columns || !holds(2, T_Integer)) return nullptr;
  const std::string_view sql = static_cast<::String*>(linitial(kept))->sval;
  // It must end with its ORDER BY, each key of which ends like this.
  const bool ends_in_order = sql.ends_with(" NULLS LAST") || sql.ends_with(" NULLS FIRST");
  return sql.starts_with("SELECT ") && ends_in_order ? sql.data() : nullptr;
}

// A bigint expression as remote SQL: its value if it is known, and otherwise a new parameter.
const char* remote_bigint(ForeignScan* scan, Node* expression) {
  if (IsA(expression, Const) && !castNode(Const, expression)->constisnull) {
    return psprintf(INT64_FORMAT, DatumGetInt64(castNode(Const, expression)->constvalue));
  }
  scan->fdw_exprs = lappend(scan->fdw_exprs, copyObjectImpl(expression));
  return psprintf("$%d::bigint", list_length(scan->fdw_exprs));
}

void add_limit(const Query* query, ForeignScan* scan) {
  const char* const select = remote_select(scan);
  if (select == nullptr) return;
  const char* count = remote_bigint(scan, query->limitCount);
  if (query->limitOffset != nullptr) {
    // The sum may not fit a bigint. A NULL count, which means no limit, also gives the largest.
    count = psprintf("least(%s::numeric + coalesce(%s, 0), " INT64_FORMAT ")::bigint", count,
                     remote_bigint(scan, query->limitOffset), PG_INT64_MAX);
  }
  linitial(scan->fdw_private) =
      makeString(query->limitOption == LIMIT_OPTION_WITH_TIES
                     ? psprintf("%s FETCH FIRST (%s) ROWS WITH TIES", select, count)
                     : psprintf("%s LIMIT %s", select, count));
}

}  // namespace

bool is_sorted_shard(PlannerInfo* root, Path* path) {
  RelOptInfo* const rel = path->parent;
  if (!IsA(path, ForeignPath) || path->param_info != nullptr || root->sort_pathkeys == NIL ||
      !pathkeys_contained_in(root->sort_pathkeys, path->pathkeys) || !is_postgres_fdw_table(rel)) {
    return false;
  }
  // Only a plan shows which conditions stay here. Making one does not contact the server.
  const ForeignScan* const trial = rel->fdwroutine->GetForeignPlan(
      root, rel, root->simple_rte_array[rel->relid]->relid, castNode(ForeignPath, path), NIL,
      rel->baserestrictinfo, nullptr);
  return trial->scan.plan.qual == NIL && remote_select(trial) != nullptr;
}

void keep_sorted_scan(PlannerInfo* root, RelOptInfo* rel) {
  for (const ListCell& cell : cells_of(rel->pathlist)) {
    if (is_sorted_shard(root, node_in<Path>(cell))) {
      rel->pathlist = lappend(NIL, node_in<Path>(cell));
      return;
    }
  }
}

void limit_shards(const Query* query, Plan* plan, const List* shards) {
  if (plan == nullptr) return;
  if (IsA(plan, Append)) {
    for (const ListCell& cell : cells_of(castNode(Append, plan)->appendplans)) {
      limit_shards(query, node_in<Plan>(cell), shards);
    }
  } else if (IsA(plan, Result)) {
    limit_shards(query, plan->lefttree, shards);
  } else if (IsA(plan, ForeignScan)) {
    auto* const scan = castNode(ForeignScan, plan);
    if (plan->qual == NIL && list_member_int(shards, scan->scan.scanrelid)) add_limit(query, scan);
  }
}

}  // namespace timewarp::pg
