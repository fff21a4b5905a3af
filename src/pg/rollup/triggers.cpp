// The triggers on a rollup's source.
//
// They are row triggers, because only those fire for a write straight to a partition. The server
// keeps an event in memory for each row that passes the WHEN clause, so the clause itself, which
// calls rle_rollup_note, takes note of the rows and passes only the first. That row's event fires
// when the statement ends, and brings the rollup up to date with them all.
#include "core/runtime/error.hpp"
#include "pg/rollup/upkeep.hpp"

extern "C" {
#include "catalog/partition.h"
#include "commands/trigger.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
}

namespace timewarp::pg {
namespace {

[[noreturn]] void refuse_call(const std::string& function) {
  throw_sqlstate(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED,
                 function + " was not called by a trigger of its rollup's source",
                 "Call rle_rollup.");
}

// One WHEN clause on one table, for the length of a statement. The arguments are the rollup, the
// event, and a row's time, values and key; for an update, those of the old row and then of the new.
class NoteSite {
 public:
  // Says whether the trigger has to fire.
  bool note(FunctionCallInfo fcinfo) {
    if (!is_prepared_) prepare(fcinfo);
    if (!rollup_) return false;
    const NullableDatum* const first = &fcinfo->args[kFirstRow];
    const NullableDatum* const last = &fcinfo->args[PG_NARGS() - width()];
    if (first != last && is_unchanged(first, last)) return false;
    const std::uint64_t announced = serial_;
    naming_rollup(rollup_->rollup, [&] {
      if (removes_) note_removed(first);
      if (adds_) note_added(last);
    });
    return serial_ != announced;
  }

 private:
  enum Argument : std::uint8_t { kRollup, kEvent, kFirstRow };
  enum Field : std::uint8_t { kTime, kFirstValue };

  void prepare(FunctionCallInfo fcinfo) {
    if (PG_ARGISNULL(kRollup) || PG_ARGISNULL(kEvent)) refuse_call("rle_rollup_note");
    rollup_ = definition_of(PG_GETARG_OID(kRollup), fcinfo->flinfo->fn_oid);
    if (rollup_) {
      const std::string_view event = text_of(PG_GETARG_DATUM(kEvent));
      adds_ = event != "delete";
      removes_ = event != "insert";
      if (!has_fitting_arguments(fcinfo)) refuse_call("rle_rollup_note");
    }
    is_prepared_ = true;
  }

  bool has_fitting_arguments(FunctionCallInfo fcinfo) const {
    if (PG_NARGS() != kFirstRow + width() * (adds_ && removes_ ? 2 : 1)) return false;
    for (int argument = kFirstRow; argument < PG_NARGS(); ++argument) {
      const Oid type = get_fn_expr_argtype(fcinfo->flinfo, argument);
      const int field = (argument - kFirstRow) % width();
      const bool fits = field == kTime ? is_time_type(type)
                        : field < first_key()
                            ? value_type_of(type) == rollup().values[field - kFirstValue].type
                            : type == rollup().keys[field - first_key()].type;
      if (!fits) return false;
    }
    return true;
  }

  bool is_unchanged(const NullableDatum* old_row, const NullableDatum* new_row) const {
    const auto is_same = [&](int field, bool by_value, int length) {
      const NullableDatum a = old_row[field];
      const NullableDatum b = new_row[field];
      if (a.isnull || b.isnull) return a.isnull == b.isnull;
      return server([&] { return datum_image_eq(a.value, b.value, by_value, length); });
    };
    int field = kFirstValue;
    const auto is_same_column = [&](const auto& column) {
      return is_same(field++, column.by_value, column.length);
    };
    return is_same(kTime, FLOAT8PASSBYVAL, sizeof(Time)) &&
           std::ranges::all_of(rollup().values, is_same_column) &&
           std::ranges::all_of(rollup().keys, is_same_column);
  }

  bool is_reading(const NullableDatum* row) const {
    return std::none_of(row, row + width(), [](NullableDatum field) { return field.isnull; });
  }

  void note_added(const NullableDatum* row) {
    if (!is_reading(row)) return;
    const auto value_of = [&](int index) { return row[kFirstValue + index].value; };
    record(row, reading_of(row[kTime].value, rollup().values, value_of, channels_).time);
  }

  // A bad reading that came in while the triggers were off must be easy to delete.
  void note_removed(const NullableDatum* row) {
    if (!is_reading(row)) return;
    const Time time = DatumGetInt64(row[kTime].value);
    record(row, std::clamp(time, kRollupTimes.start, kRollupTimes.end - 1));
  }

  void record(const NullableDatum* row, Time time) {
    pack_key(rollup(), row + first_key(), key_);
    Changes& changes = Changes::waiting_for(rollup());
    changes.add(key_, time, rollup().shape.spans.length());
    serial_ = changes.serial();
  }

  [[nodiscard]] const RollupDefinition& rollup() const { return rollup_.value(); }
  [[nodiscard]] int first_key() const {
    return kFirstValue + static_cast<int>(rollup().values.size());
  }
  [[nodiscard]] int width() const { return first_key() + static_cast<int>(rollup().keys.size()); }

  bool is_prepared_ = false;
  std::optional<RollupDefinition> rollup_;
  bool adds_ = false;
  bool removes_ = false;
  Vector<double> channels_;
  PackedKey key_;
  std::uint64_t serial_ = 0;  // of the changes that this site last had the trigger fire for
};

bool is_part_of(Relation table, Oid source) {
  if (RelationGetRelid(table) == source) return true;
  return table->rd_rel->relispartition && server([&] {
           return list_member_oid(get_partition_ancestors(RelationGetRelid(table)), source);
         });
}

}  // namespace

TIMEWARP_FUNCTION(rle_rollup_note) { PG_RETURN_BOOL(site_state<NoteSite>(fcinfo).note(fcinfo)); }

TIMEWARP_FUNCTION(rle_rollup_trigger) {
  if (!CALLED_AS_TRIGGER(fcinfo)) refuse_call("rle_rollup_trigger");
  const auto& call = *reinterpret_cast<TriggerData*>(fcinfo->context);
  if (!TRIGGER_FIRED_AFTER(call.tg_event)) refuse_call("rle_rollup_trigger");
  const bool truncates = TRIGGER_FIRED_BY_TRUNCATE(call.tg_event);
  // The trigger for TRUNCATE is also for UPDATE OF the columns, only so that it depends on them.
  if (!truncates && TRIGGER_FIRED_FOR_STATEMENT(call.tg_event)) return PointerGetDatum(nullptr);

  const std::optional<RollupDefinition> rollup =
      definition_of(rollup_of(*call.tg_trigger), fcinfo->flinfo->fn_oid);
  if (!rollup) return PointerGetDatum(nullptr);
  if (!is_part_of(call.tg_relation, rollup->source)) refuse_call("rle_rollup_trigger");
  if (truncates) {
    rebuild(*rollup);
  } else if (const auto changes = Changes::take(*rollup)) {
    catch_up(*rollup, *changes);
  }
  return PointerGetDatum(nullptr);
}

}  // namespace timewarp::pg
