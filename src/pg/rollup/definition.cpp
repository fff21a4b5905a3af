#include "pg/rollup/definition.hpp"

#include <charconv>

#include "core/runtime/error.hpp"

extern "C" {
#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/pg_type.h"
#include "commands/trigger.h"
#include "nodes/primnodes.h"
#include "utils/datetime.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/syscache.h"
}

namespace timewarp::pg {
namespace {

// The definition's arguments. The step and the span are in microseconds.
enum Option : std::uint8_t { kStep, kSpan, kQuantum, kTimeZone, kLatest, kOptionCount };

// The columns that its WHEN clause names. After the values, each key follows twice: in the rollup,
// then in the source.
enum NamedColumn : std::uint8_t { kStartIn, kStepIn, kSeriesIn, kTimeFrom, kFirstValue };

// Each of a rollup's triggers has "WHEN (num_nulls(columns) IS [NOT] NULL [AND ...])".
const List* named_in_when(const Trigger& trigger) {
  if (trigger.tgqual == nullptr) return NIL;
  const void* node = server([&] { return stringToNode(trigger.tgqual); });
  if (IsA(node, BoolExpr)) node = linitial(static_cast<const BoolExpr*>(node)->args);
  if (!IsA(node, NullTest)) return NIL;
  node = static_cast<const NullTest*>(node)->arg;
  return IsA(node, FuncExpr) ? static_cast<const FuncExpr*>(node)->args : NIL;
}

struct Column {
  Oid table = InvalidOid;
  AttrNumber number = InvalidAttrNumber;
  Oid type = InvalidOid;
  Oid collation = InvalidOid;
};

// A column of the trigger's own table is written OLD.name, and one of another (NULL::table).name.
Column column_of(const void* node, Oid own_table) {
  if (IsA(node, Var)) {
    const auto& var = *static_cast<const Var*>(node);
    return var.varattno > 0 ? Column{own_table, var.varattno, var.vartype, var.varcollid}
                            : Column{};
  }
  if (!IsA(node, FieldSelect)) return {};
  const auto& field = *static_cast<const FieldSelect*>(node);
  if (!IsA(field.arg, Const)) return {};
  const Oid row_type = reinterpret_cast<const Const*>(field.arg)->consttype;
  return {server([&] { return get_typ_typrelid(row_type); }), field.fieldnum, field.resulttype,
          field.resultcollid};
}

// It is 0 if the text is not a number.
template <typename Number>
Number parsed(std::string_view text) {
  Number number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

Midnights midnights_in(pg_tz* zone) {
  return [zone](std::int64_t day) {
    const std::int64_t since_epoch = kOriginInUtc / kDay + day;
    pg_tm clock{};
    j2date(static_cast<int>(POSTGRES_EPOCH_JDATE + since_epoch), &clock.tm_year, &clock.tm_mon,
           &clock.tm_mday);
    return since_epoch * kDay + USECS_PER_SEC * DetermineTimeZoneOffset(&clock, zone);
  };
}

std::optional<RollupShape> shape_of(const Trigger& trigger) {
  const auto step = parsed<std::int64_t>(trigger.tgargs[kStep]);
  const auto span = parsed<std::int64_t>(trigger.tgargs[kSpan]);
  const auto quantum = parsed<double>(trigger.tgargs[kQuantum]);
  pg_tz* const zone = server([&] { return pg_tzset(trigger.tgargs[kTimeZone]); });
  if (step <= 0 || span <= 0 || span > kLongestSpan || span % step != 0 || zone == nullptr) {
    return std::nullopt;
  }
  return RollupShape{Spans(span, midnights_in(zone)), step,
                     quantum > 0 ? std::optional(quantum) : std::nullopt};
}

std::optional<RollupDefinition> read_definition(Relation table, const Trigger& trigger,
                                                Oid series_type) {
  const Oid rollup = RelationGetRelid(table);
  const Oid source = trigger.tgconstrrelid;
  const List* const named = named_in_when(trigger);
  const int count = list_length(named);
  int first_key = kFirstValue;
  while (first_key < count && !IsA(list_nth(named, first_key), Var)) ++first_key;
  if (first_key == kFirstValue || (count - first_key) % 2 != 0) return std::nullopt;

  bool fits = true;
  const auto column = [&](int place, Oid in_table, std::optional<Oid> type = std::nullopt) {
    const Column found = column_of(list_nth(named, place), rollup);
    fits = fits && found.table == in_table && found.type == type.value_or(found.type);
    return found;
  };
  const Column start = column(kStartIn, rollup, TIMESTAMPTZOID);
  const Column step = column(kStepIn, rollup, INTERVALOID);
  const Column series = column(kSeriesIn, rollup, series_type);
  const Column time = column(kTimeFrom, source);
  std::vector<ValueColumn> values;
  for (int place = kFirstValue; place < first_key; ++place) {
    const Column from = column(place, source);
    const std::optional<ValueType> type = fits ? value_type_of(from.type) : std::nullopt;
    const bool is_alone = first_key == kFirstValue + 1;
    if (!type || !(is_alone || is_number(*type))) return std::nullopt;
    ValueColumn value{from.number, *type, 0, false};
    server([&] { get_typlenbyval(from.type, &value.length, &value.by_value); });
    values.push_back(value);
  }
  std::vector<KeyColumn> keys;
  for (int place = first_key; place < count; place += 2) {
    const Column own = column(place, rollup);
    const Column from = column(place + 1, source, own.type);
    if (!fits) return std::nullopt;
    KeyColumn key{own.number, from.number, own.type, from.collation, 0, false};
    server([&] { get_typlenbyval(key.type, &key.length, &key.by_value); });
    keys.push_back(key);
  }
  if (!fits || !is_time_type(time.type)) return std::nullopt;

  const std::optional<RollupShape> shape = shape_of(trigger);
  if (!shape) return std::nullopt;
  return RollupDefinition{.id = trigger.tgoid,
                          .rollup = rollup,
                          .source = source,
                          .owner = table->rd_rel->relowner,
                          .start_column = start.number,
                          .step_column = step.number,
                          .series_column = series.number,
                          .series_type = series_type,
                          .time_column = time.number,
                          .values = std::move(values),
                          .keys = std::move(keys),
                          .shape = *shape,
                          .time_zone = trigger.tgargs[kTimeZone],
                          .latest = std::string_view(trigger.tgargs[kLatest]) == "true"};
}

// Server code. The definition's trigger, copied, since the table's cache entry may be rebuilt.
const Trigger* defining_trigger(Relation table, Oid schema) {
  const TriggerDesc* const all = CopyTriggerDesc(table->trigdesc);
  for (int i = 0; all != nullptr && i < all->numtriggers; ++i) {
    const Trigger& trigger = all->triggers[i];
    if (OidIsValid(trigger.tgconstrrelid) && trigger.tgnargs == kOptionCount &&
        get_func_namespace(trigger.tgfoid) == schema &&
        strcmp(get_func_name(trigger.tgfoid), "rle_rollup_trigger") == 0) {
      return &trigger;
    }
  }
  return nullptr;
}

}  // namespace

std::optional<RollupDefinition> definition_of(Oid table, Oid function) {
  Relation relation = server([&] { return try_relation_open(table, AccessShareLock); });
  if (relation == nullptr) return std::nullopt;
  const Oid schema = server([&] { return get_func_namespace(function); });
  const Trigger* const trigger = server([&] { return defining_trigger(relation, schema); });
  std::optional<RollupDefinition> definition;
  if (trigger != nullptr && relation->rd_rel->relkind == RELKIND_RELATION) {
    const Oid series_type = server([&] {
      return GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("rleseries"),
                             ObjectIdGetDatum(schema));
    });
    definition = read_definition(relation, *trigger, series_type);
  }
  server([&] { relation_close(relation, NoLock); });
  return definition;
}

Oid rollup_of(const Trigger& trigger) {
  const List* const named = named_in_when(trigger);
  return named == NIL ? InvalidOid : column_of(linitial(named), InvalidOid).table;
}

void naming_rollup(Oid rollup, const std::function<void()>& body) {
  try {
    body();
  } catch (const Error& error) {
    const char* const name = server([&] { return get_rel_name(rollup); });
    throw Error(error.code(),
                "rollup " + in_quotes(name == nullptr ? "" : name) + ": " + error.what(),
                error.hint(), error.detail());
  }
}

}  // namespace timewarp::pg
