#include "pg/track/audience.hpp"

extern "C" {
#include "access/genam.h"
#include "access/htup_details.h"
#include "access/relation.h"
#include "access/table.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_rewrite.h"
#include "miscadmin.h"
#include "rewrite/rowsecurity.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/fmgroids.h"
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
  const AttrNumber own = get_attnum(table, name);
  if (own == InvalidAttrNumber) return false;
  return pg_class_aclcheck(table, GetUserId(), ACL_SELECT) == ACLCHECK_OK ||
         pg_attribute_aclcheck(table, own, GetUserId(), ACL_SELECT) == ACLCHECK_OK;
}

bool can_write(Oid table) {
  constexpr AclMode kWrite = ACL_INSERT | ACL_UPDATE;
  return pg_class_aclcheck(table, GetUserId(), kWrite) == ACLCHECK_OK ||
         pg_attribute_aclcheck_all(table, GetUserId(), kWrite, ACLMASK_ANY) == ACLCHECK_OK;
}

// The table, and all that it inherits from or is a partition of.
List* with_ancestors(Oid table) {
  List* tables = lappend_oid(NIL, table);
  Relation catalog = table_open(InheritsRelationId, AccessShareLock);
  for (int i = 0; i < list_length(tables); ++i) {
    ScanKeyData key;
    ScanKeyInit(&key, Anum_pg_inherits_inhrelid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(list_nth_oid(tables, i)));
    SysScanDesc scan =
        systable_beginscan(catalog, InheritsRelidSeqnoIndexId, true, nullptr, 1, &key);
    while (HeapTuple row = systable_getnext(scan)) {
      tables = list_append_unique_oid(
          tables, reinterpret_cast<Form_pg_inherits>(GETSTRUCT(row))->inhparent);
    }
    systable_endscan(scan);
  }
  table_close(catalog, AccessShareLock);
  return tables;
}

// A view or a rule can write to the table with the rights of its owner.
bool is_used_by_a_rule(Oid table) {
  Relation catalog = table_open(DependRelationId, AccessShareLock);
  ScanKeyData keys[2];
  ScanKeyInit(&keys[0], Anum_pg_depend_refclassid, BTEqualStrategyNumber, F_OIDEQ,
              ObjectIdGetDatum(RelationRelationId));
  ScanKeyInit(&keys[1], Anum_pg_depend_refobjid, BTEqualStrategyNumber, F_OIDEQ,
              ObjectIdGetDatum(table));
  SysScanDesc scan = systable_beginscan(catalog, DependReferenceIndexId, true, nullptr, 2, keys);
  bool found = false;
  for (HeapTuple row = nullptr; !found && (row = systable_getnext(scan)) != nullptr;) {
    found = reinterpret_cast<Form_pg_depend>(GETSTRUCT(row))->classid == RewriteRelationId;
  }
  systable_endscan(scan);
  table_close(catalog, AccessShareLock);
  return found;
}

// A trigger cannot tell by which way a write came, so every way must be safe. A table is written
// through itself or through any table above it, each with its own rules, and through their views.
bool reads_what_it_writes(Relation relation, const TrackedColumns& columns) {
  const List* tables = with_ancestors(RelationGetRelid(relation));
  const auto reads_inputs = [&](Oid table) {
    return can_select(table, relation, columns.series) &&
           can_select(table, relation, columns.reference);
  };
  for (int i = 0; i < list_length(tables); ++i) {
    const Oid table = list_nth_oid(tables, i);
    if (reads_inputs(table) && check_enable_rls(table, InvalidOid, true) != RLS_ENABLED)
      return true;
  }
  // Some rows may be hidden, so the role must be unable to write those.
  bool writes = false;
  for (int i = 0; i < list_length(tables); ++i) {
    const Oid table = list_nth_oid(tables, i);
    if (is_used_by_a_rule(table)) return false;
    if (!can_write(table)) continue;
    if (!reads_inputs(table) || policies_let_hidden_rows_be_updated(table)) return false;
    writes = true;
  }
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
