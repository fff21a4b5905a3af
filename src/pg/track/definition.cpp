#include "pg/track/definition.hpp"

#include <algorithm>
#include <array>

#include "core/runtime/error.hpp"
#include "core/series/text_input.hpp"
#include "pg/glue/options.hpp"
#include "pg/type/input.hpp"

extern "C" {
#include "access/genam.h"
#include "access/htup_details.h"
#include "access/table.h"
#include "catalog/pg_trigger.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"
}

namespace timewarp::pg {
namespace {

enum TriggerArgument : std::uint8_t { kMeasure, kMetric, kCosts, kReference, kArgumentCount };

constexpr std::array<std::string_view, 4> kMeasureNames{"dtw", "substring", "eddc", "edit"};

void require_made_by_dtw_track(bool condition, const Trigger& trigger) {
  if (condition) return;
  throw_sqlstate(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED,
                 "trigger " + in_quotes(trigger.tgname) + " is not as dtw_track makes it",
                 "Drop the trigger and its two columns, and call dtw_track.");
}

template <typename Enum>
Enum enum_argument(const Trigger& trigger, int index, std::span<const std::string_view> names) {
  const auto found = std::find(names.begin(), names.end(), trigger.tgargs[index]);
  require_made_by_dtw_track(found != names.end(), trigger);
  return static_cast<Enum>(found - names.begin());
}

Tracker tracker_of(const Trigger& trigger) {
  TrackerOptions options;
  options.measure = enum_argument<Measure>(trigger, kMeasure, kMeasureNames);
  if (*trigger.tgargs[kMetric] != '\0') {
    options.metric = enum_argument<Metric>(trigger, kMetric, kMetricLabels);
  }
  if (*trigger.tgargs[kCosts] != '\0') {
    options.costs = json_of(server(
        [&] { return DirectFunctionCall1(jsonb_in, CStringGetDatum(trigger.tgargs[kCosts])); }));
  }
  String identity;
  for (const int index : {kMeasure, kMetric, kCosts}) {
    identity.append(trigger.tgargs[index]).push_back('\0');
  }
  options.identity = identity;
  return Tracker(options);
}

// Parsing a long reference takes longer than an append, so the last few outlive their statements.
std::shared_ptr<const OwnedSeries> parsed_reference(std::string_view text) {
  constexpr std::size_t kLongestKept = 1 << 20;
  struct Parsed {
    std::string text;
    std::shared_ptr<const OwnedSeries> series;
  };
  static auto& recent = *new std::array<Parsed, 4>;  // newest first
  auto found = std::find_if(recent.begin(), recent.end(),
                            [&](const Parsed& kept) { return kept.series && kept.text == text; });
  if (found == recent.end()) {
    SeriesBuilder builder;
    parse_series(text, builder, database_encoding());
    auto series = std::make_shared<const OwnedSeries>(builder);
    if (text.size() > kLongestKept) return series;
    *--found = {std::string(text), std::move(series)};
  }
  std::rotate(recent.begin(), found, found + 1);
  return recent.front().series;
}

// The rest of this namespace is server code.
const List* named_columns(const Trigger& trigger) {
  return pull_var_clause(static_cast<Node*>(stringToNode(trigger.tgqual)), 0);
}

bool fires_now(const Trigger& trigger) {
  const bool is_replica = SessionReplicationRole == SESSION_REPLICATION_ROLE_REPLICA;
  return trigger.tgenabled == TRIGGER_FIRES_ALWAYS ||
         trigger.tgenabled == (is_replica ? TRIGGER_FIRES_ON_REPLICA : TRIGGER_FIRES_ON_ORIGIN);
}

// How many tables above its own a trigger was created.
int levels_inherited(Oid trigger) {
  Relation catalog = table_open(TriggerRelationId, AccessShareLock);
  int levels = -1;
  for (; OidIsValid(trigger); ++levels) {
    ScanKeyData key;
    ScanKeyInit(&key, Anum_pg_trigger_oid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(trigger));
    SysScanDesc scan = systable_beginscan(catalog, TriggerOidIndexId, true, nullptr, 1, &key);
    HeapTuple row = systable_getnext(scan);
    trigger =
        row != nullptr ? reinterpret_cast<Form_pg_trigger>(GETSTRUCT(row))->tgparentid : InvalidOid;
    systable_endscan(scan);
  }
  table_close(catalog, AccessShareLock);
  return levels;
}

// The type that was installed beside `function`.
Oid series_type(Oid function) {
  return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("rleseries"),
                         ObjectIdGetDatum(get_func_namespace(function)));
}

}  // namespace

TrackedColumns::TrackedColumns(FunctionCallInfo fcinfo) {
  const auto& call = *reinterpret_cast<TriggerData*>(fcinfo->context);
  const Trigger& trigger = *call.tg_trigger;
  require_made_by_dtw_track(TRIGGER_FIRED_BEFORE(call.tg_event) &&
                                TRIGGER_FIRED_FOR_ROW(call.tg_event) &&
                                !TRIGGER_FIRED_BY_DELETE(call.tg_event) &&
                                trigger.tgnargs == kArgumentCount && trigger.tgqual != nullptr,
                            trigger);
  const List* named = server([&] { return named_columns(trigger); });
  require_made_by_dtw_track(list_length(named) == (*trigger.tgargs[kReference] == '\0' ? 4 : 3),
                            trigger);

  const Oid rleseries = server([&] { return series_type(fcinfo->flinfo->fn_oid); });
  const auto column = [&](int place, Oid type) {
    const AttrNumber number = static_cast<const Var*>(list_nth(named, place))->varattno;
    const TupleDesc table = RelationGetDescr(call.tg_relation);
    require_made_by_dtw_track(number >= 1 && number <= table->natts, trigger);
    const Oid found = TupleDescAttr(table, number - 1)->atttypid;
    // A domain will do for an input, but its checks would not see what the trigger writes.
    require_made_by_dtw_track(
        found == type || (type == rleseries && server([&] { return getBaseType(found); }) == type),
        trigger);
    return number;
  };
  series = column(0, rleseries);
  distance = column(1, FLOAT8OID);
  state = column(2, BYTEAOID);
  reference = list_length(named) == 4 ? column(3, rleseries) : AttrNumber{InvalidAttrNumber};
}

bool is_overridden(const TriggerData& call, const TrackedColumns& columns) {
  const Trigger& own = *call.tg_trigger;
  const TriggerDesc& all = *call.tg_relation->trigdesc;
  return server([&] {
    for (const Trigger& other : std::span(all.triggers, all.numtriggers)) {
      if (!other.tgisclone || other.tgoid == own.tgoid || other.tgfoid != own.tgfoid ||
          other.tgtype != own.tgtype || other.tgqual == nullptr || !fires_now(other)) {
        continue;
      }
      const List* named = named_columns(other);
      if (list_length(named) >= 3 && lsecond_node(Var, named)->varattno == columns.distance &&
          levels_inherited(other.tgoid) > levels_inherited(own.tgoid)) {
        return true;
      }
    }
    return false;
  });
}

TrackerDefinition::TrackerDefinition(const Trigger& trigger)
    : tracker(tracker_of(trigger)), reference(parsed_reference(trigger.tgargs[kReference])) {}

}  // namespace timewarp::pg
