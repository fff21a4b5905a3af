#include "pg/track/audience.hpp"

extern "C" {
#include "access/relation.h"
#include "catalog/partition.h"
#include "miscadmin.h"
#include "rewrite/rowsecurity.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/rls.h"
}

// The file-local functions are server code: they may raise errors, and hold nothing to destroy.
namespace timewarp::pg {
namespace {

bool applies_to_current_role(const RowSecurityPolicy& policy) {
  const auto* roles = reinterpret_cast<const Oid*>(ARR_DATA_PTR(policy.roles));
  for (int i = 0; i < ARR_DIMS(policy.roles)[0]; ++i) {
    if (roles[i] == ACL_ID_PUBLIC || has_privs_of_role(GetUserId(), roles[i])) return true;
  }
  return false;
}

bool is_always_true(const Expr* condition) {
  if (condition == nullptr || !IsA(condition, Const)) return false;
  const auto* constant = reinterpret_cast<const Const*>(condition);
  return !constant->constisnull && DatumGetBool(constant->constvalue);
}

// Whether one of `policies` is like `model` but for another command, or lets every row be read.
bool has_counterpart(const List* policies, const RowSecurityPolicy& model, char command) {
  for (int i = 0; i < list_length(policies); ++i) {
    const auto& policy = *static_cast<const RowSecurityPolicy*>(list_nth(policies, i));
    if ((policy.polcmd == command || policy.polcmd == '*') &&
        policy.permissive == model.permissive && applies_to_current_role(policy) &&
        (equal(policy.qual, model.qual) || (model.permissive && is_always_true(policy.qual)))) {
      return true;
    }
  }
  return false;
}

// An UPDATE that reads no column is not subject to the SELECT policies.
bool policies_let_hidden_rows_be_updated(Oid table) {
  if (check_enable_rls(table, InvalidOid, true) != RLS_ENABLED) return false;
  Relation relation = relation_open(table, AccessShareLock);
  const List* policies = relation->rd_rsdesc == nullptr ? NIL : relation->rd_rsdesc->policies;
  bool found = false;
  for (int i = 0; i < list_length(policies) && !found; ++i) {
    const auto& policy = *static_cast<const RowSecurityPolicy*>(list_nth(policies, i));
    // These two kinds widen what can be updated, or narrow what can be read.
    const char command = policy.permissive ? ACL_UPDATE_CHR : ACL_SELECT_CHR;
    const char other = policy.permissive ? ACL_SELECT_CHR : ACL_UPDATE_CHR;
    found = policy.polcmd == command && applies_to_current_role(policy) &&
            !has_counterpart(policies, policy, other);
  }
  relation_close(relation, NoLock);
  return found;
}

bool can_select(Oid table, Relation partition, AttrNumber column) {
  if (column == InvalidAttrNumber) return true;
  const char* name = NameStr(TupleDescAttr(RelationGetDescr(partition), column - 1)->attname);
  return pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
         pg_attribute_aclcheck(table, get_attnum(table, name), GetUserId(), ACL_SELECT) ==
             ACLCHECK_OK;
}

bool can_write(Oid table) {
  constexpr AclMode kWrite = ACL_INSERT | ACL_UPDATE;
  return pg_class_aclcheck(table, GetUserId(), kWrite) == ACLCHECK_OK ||
         pg_attribute_aclcheck_all(table, GetUserId(), kWrite, ACLMASK_ANY) == ACLCHECK_OK;
}

// A partition is written through itself or through any table above it, each with its own rules.
bool reads_what_it_writes(Relation relation, const TrackedColumns& columns) {
  const Oid own = RelationGetRelid(relation);
  const List* tables =
      lcons_oid(own, relation->rd_rel->relispartition ? get_partition_ancestors(own) : NIL);
  bool writes = false;
  for (int i = 0; i < list_length(tables); ++i) {
    const Oid table = list_nth_oid(tables, i);
    if (!can_write(table)) continue;
    if (!can_select(table, relation, columns.series) ||
        !can_select(table, relation, columns.reference) ||
        policies_let_hidden_rows_be_updated(table)) {
      return false;
    }
    writes = true;
  }
  // If not, the write came through a view, with the rights of its owner.
  return writes;
}

}  // namespace

Oid audience_of(Relation table, const TrackedColumns& columns) {
  return server([&] { return reads_what_it_writes(table, columns) ? GetUserId() : InvalidOid; });
}

bool is_in_audience(Oid audience) {
  return server([&] {
    if (audience == InvalidOid) return superuser();
#if PG_VERSION_NUM >= 160000
    return member_can_set_role(GetUserId(), audience);
#else
    return is_member_of_role(GetUserId(), audience);
#endif
  });
}

}  // namespace timewarp::pg
