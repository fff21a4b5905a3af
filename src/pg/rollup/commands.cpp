// What a rollup's owner does with it, and its row in rle_rollups.
#include "core/runtime/error.hpp"
#include "pg/glue/rows.hpp"
#include "pg/rollup/query.hpp"
#include "pg/rollup/upkeep.hpp"
#include "pg/time/arguments.hpp"

extern "C" {
#include "catalog/dependency.h"
#include "catalog/objectaddress.h"
#include "catalog/pg_trigger.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
}

namespace timewarp::pg {
namespace {

RollupDefinition owned_rollup(FunctionCallInfo fcinfo) {
  if (PG_ARGISNULL(0)) throw Error(ErrorCode::bad_argument, "rollup cannot be NULL");
  const Oid table = PG_GETARG_OID(0);
  std::optional<RollupDefinition> rollup = definition_of(table, fcinfo->flinfo->fn_oid);
  const std::string name = server(
      [&] { return DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(table))); });
  if (!rollup) {
    throw_sqlstate(ERRCODE_WRONG_OBJECT_TYPE, name + " is not a rollup",
                   "The view rle_rollups lists the rollups.");
  }
  if (!server([&] { return has_privs_of_role(GetUserId(), rollup->owner); })) {
    throw_sqlstate(ERRCODE_INSUFFICIENT_PRIVILEGE, "must be owner of rollup " + name);
  }
  return std::move(*rollup);
}

// The triggers of other tables that call rle_rollup_trigger, and depend on the table $1.
constexpr const char* kSourceTriggers = R"(
    SELECT DISTINCT t.oid
    FROM pg_catalog.pg_trigger own, pg_catalog.pg_depend d, pg_catalog.pg_trigger t
    WHERE (own.oid, d.refobjid, d.refclassid, d.classid, d.objid, t.tgfoid, t.tgparentid)
          OPERATOR(pg_catalog.=) ($2, $1, $3, $4, t.oid, own.tgfoid, 0::pg_catalog.oid)
      AND t.tgrelid OPERATOR(pg_catalog.<>) $1)";

Datum column_names(Oid table, const std::vector<AttrNumber>& columns) {
  std::vector<Datum> names;
  names.reserve(columns.size());
  for (const AttrNumber column : columns) {
    names.push_back(server([&] {
      return DirectFunctionCall1(namein, CStringGetDatum(get_attname(table, column, false)));
    }));
  }
  return PointerGetDatum(server([&] {
    return construct_array(names.data(), static_cast<int>(names.size()), NAMEOID, NAMEDATALEN,
                           false, TYPALIGN_CHAR);
  }));
}

class OptionsCursor final : public Cursor {
 public:
  explicit OptionsCursor(std::optional<RollupDefinition> rollup) : rollup_(std::move(rollup)) {}

  bool next(Row& row) override {
    if (!rollup_) return false;
    std::vector<AttrNumber> keys;
    for (const KeyColumn& key : rollup_->keys) keys.push_back(key.in_source);
    const RollupShape& shape = rollup_->shape;
    std::vector<AttrNumber> time_and_values{rollup_->time_column};
    for (const ValueColumn& value : rollup_->values) time_and_values.push_back(value.number);
    row.values[0] = column_names(rollup_->source, time_and_values);
    row.values[1] = column_names(rollup_->source, keys);
    row.values[2] = interval_datum(shape.step);
    row.values[3] = interval_datum(shape.spans.length());
    row.values[4] = Float8GetDatum(shape.quantum.value_or(0));
    row.nulls[4] = !shape.quantum;
    row.values[5] = text_datum(rollup_->time_zone);
    row.values[6] = BoolGetDatum(rollup_->latest);
    rollup_.reset();
    return true;
  }

 private:
  std::optional<RollupDefinition> rollup_;
};

}  // namespace

TIMEWARP_FUNCTION(rle_rollup_refresh) {
  server([] { PreventCommandIfReadOnly("rle_rollup_refresh()"); });
  rebuild(owned_rollup(fcinfo));
  PG_RETURN_VOID();
}

// DROP TRIGGER would need the source's owner, and CASCADE would take the user's views too.
TIMEWARP_FUNCTION(rle_rollup_drop) {
  server([] { PreventCommandIfReadOnly("rle_rollup_drop()"); });
  const RollupDefinition rollup = owned_rollup(fcinfo);
  server([] { SPI_connect(); });
  Query(kSourceTriggers, {OIDOID, OIDOID, OIDOID, OIDOID})
      .run(std::array{ObjectIdGetDatum(rollup.rollup), ObjectIdGetDatum(rollup.id),
                      ObjectIdGetDatum(RelationRelationId), ObjectIdGetDatum(TriggerRelationId)},
           Sees::all_committed, [](HeapTuple row, TupleDesc columns) {
             const ObjectAddress trigger{TriggerRelationId,
                                         DatumGetObjectId(field_of(row, columns, 1).value()), 0};
             server([&] { performDeletion(&trigger, DROP_RESTRICT, 0); });
           });
  server([&] {
    const char* const table = quote_qualified_identifier(
        get_namespace_name(get_rel_namespace(rollup.rollup)), get_rel_name(rollup.rollup));
    SPI_execute(psprintf("DROP TABLE %s", table), /*read_only=*/false, 0);
    SPI_finish();
  });
  PG_RETURN_VOID();
}

TIMEWARP_FUNCTION(rle_rollup_options) {
  return stream_rows(fcinfo, [&](NoSiteState& /*site*/) {
    return std::make_unique<OptionsCursor>(definition_of(PG_GETARG_OID(0), fcinfo->flinfo->fn_oid));
  });
}

}  // namespace timewarp::pg
