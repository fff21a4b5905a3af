// The row trigger that dtw_track creates.
//
// It reads state only from the old row. What a statement or an earlier trigger puts into the
// distance or the state of the new row is never used, and is overwritten.
#include <array>
#include <cmath>

#include "pg/glue/datums.hpp"
#include "pg/glue/site_cache.hpp"
#include "pg/track/audience.hpp"
#include "pg/track/connection.hpp"

extern "C" {
#include "access/htup_details.h"
#include "miscadmin.h"
#include "utils/rel.h"
}

namespace timewarp::pg {
namespace {

// A bulk load should not push the rows that are being edited out of the cache.
constexpr std::int64_t kNewRowsCached = 16;

using Field = std::optional<Datum>;

const varlena* varlena_in(Datum datum) {
  return reinterpret_cast<const varlena*>(DatumGetPointer(datum));
}

bool is_toasted(Field field) { return field && VARATT_IS_EXTERNAL(varlena_in(*field)); }

// True only if the values are equal; equal values may also be stored differently. Reads no TOAST.
bool stored_alike(Field a, Field b) {
  if (!a || !b) return !a && !b;
  return same_bytes(bytes_of(varlena_in(*a)), bytes_of(varlena_in(*b)));
}

struct TrackedRow {
  TrackedRow(HeapTuple tuple, TupleDesc table, const TrackedColumns& columns) {
    const auto field = [&](AttrNumber column) -> Field {
      bool is_null = true;
      Datum value = 0;
      if (column != InvalidAttrNumber) {
        value = server([&] { return heap_getattr(tuple, column, table, &is_null); });
      }
      return is_null ? std::nullopt : Field(value);
    };
    series = field(columns.series);
    reference = field(columns.reference);
    state = field(columns.state);
    if (const Field value = field(columns.distance)) distance = DatumGetFloat8(*value);
    has_inputs = series && (reference || columns.reference == InvalidAttrNumber);
  }

  [[nodiscard]] Bytes state_bytes() const {
    return state ? bytes_of(detoast(*state)).subspan(VARHDRSZ) : Bytes();
  }

  Field series;
  Field reference;
  Field state;
  std::optional<double> distance;
  bool has_inputs;
};

// One trigger on one table, for the length of a statement.
class TriggerSite {
 public:
  HeapTuple fire(FunctionCallInfo fcinfo) {
    call_ = reinterpret_cast<TriggerData*>(fcinfo->context);
    if (!columns_) {
      const TrackedColumns columns(fcinfo);
      is_overridden_ = is_overridden(*call_, columns);
      columns_ = columns;
    }
    const bool inserting = TRIGGER_FIRED_BY_INSERT(call_->tg_event);
    tuple_ = inserting ? call_->tg_trigtuple : call_->tg_newtuple;
    if (is_overridden_) return tuple_;
    const TrackedRow row(tuple_, table(), *columns_);
    if (inserting) return row.has_inputs ? computed(inputs_of(row), nullptr, {}) : cleared(true);
    return updated(row, TrackedRow(call_->tg_trigtuple, table(), *columns_));
  }

 private:
  HeapTuple updated(const TrackedRow& row, const TrackedRow& old) {
    const bool same_inputs =
        stored_alike(row.series, old.series) && stored_alike(row.reference, old.reference);
    if (!row.has_inputs) return cleared(!same_inputs);
    // Where the check below reads no TOAST it is made anyway: the trigger may have been off.
    if (same_inputs && row.distance && row.distance == old.distance && row.state &&
        stored_alike(row.state, old.state) &&
        (is_toasted(row.series) || is_toasted(row.reference) || is_toasted(row.state))) {
      return tuple_;
    }
    const TrackedInputs inputs = inputs_of(row);
    // No distance is NaN, so dtw_track writes that to have a row computed from nothing.
    if (!old.has_inputs || (same_inputs && row.distance && std::isnan(*row.distance))) {
      return computed(inputs, nullptr, {});
    }
    TrackedInputs old_inputs = inputs;
    if (!stored_alike(row.series, old.series)) old_inputs.series = series_of(*old.series);
    if (!stored_alike(row.reference, old.reference)) {
      old_inputs.reference = series_of(*old.reference);
    }
    if (!same_series(inputs.series, old_inputs.series) ||
        !same_series(inputs.reference, old_inputs.reference)) {
      return computed(inputs, &old, old_inputs);
    }
    const std::optional<double> stored =
        definition().tracker.stored_distance(inputs, old.state_bytes());
    return stored ? with_outputs(stored, old.state) : computed(inputs, nullptr, {});
  }

  HeapTuple computed(const TrackedInputs& inputs, const TrackedRow* old,
                     std::optional<TrackedInputs> old_inputs) {
    const bool cached = old != nullptr || ++new_rows_ <= kNewRowsCached;
    const TrackedResult result =
        definition().tracker.update({inputs,
                                     old_inputs,
                                     [old] { return old->state_bytes(); },
                                     cached ? connection_cache() : nullptr,
                                     {audience(), call_->tg_trigger->tgoid}});
    const Datum state =
        text_datum({reinterpret_cast<const char*>(result.state.data()), result.state.size()});
    count_write(audience(), result.outcome.service, result.outcome.cells);
    return with_outputs(result.outcome.distance, state);
  }

  HeapTuple cleared(bool inputs_changed) {
    if (inputs_changed) count_write(audience(), Service::recompute, 0);
    return with_outputs(std::nullopt, std::nullopt);
  }

  HeapTuple with_outputs(std::optional<double> distance, Field state) {
    std::array<int, 2> columns{columns_->distance, columns_->state};
    std::array nulls{!distance, !state};
    return server([&] {
      std::array values{Float8GetDatum(distance.value_or(0)), state.value_or(0)};
      return heap_modify_tuple_by_cols(tuple_, table(), 2, columns.data(), values.data(),
                                       nulls.data());
    });
  }

  TrackedInputs inputs_of(const TrackedRow& row) {
    return {row.reference ? series_of(*row.reference) : definition().reference->view(),
            series_of(*row.series)};
  }

  TrackerDefinition& definition() {
    if (!definition_) definition_.emplace(*call_->tg_trigger);
    return *definition_;
  }

  Oid audience() {
    if (role_ != GetUserId()) {
      audience_ = audience_of(call_->tg_relation, *columns_);
      role_ = GetUserId();
    }
    return audience_;
  }

  [[nodiscard]] TupleDesc table() const { return RelationGetDescr(call_->tg_relation); }

  const TriggerData* call_ = nullptr;
  HeapTuple tuple_ = nullptr;  // the new row
  std::optional<TrackedColumns> columns_;
  bool is_overridden_ = false;
  std::optional<TrackerDefinition> definition_;
  Oid role_ = InvalidOid;
  Oid audience_ = InvalidOid;
  std::int64_t new_rows_ = 0;
};

}  // namespace

TIMEWARP_FUNCTION(dtw_track_trigger) {
  if (!CALLED_AS_TRIGGER(fcinfo)) {
    throw_sqlstate(ERRCODE_E_R_I_E_TRIGGER_PROTOCOL_VIOLATED,
                   "dtw_track_trigger was not called by a trigger", "Call dtw_track.");
  }
  return with_site_cache<TriggerSite>(
      fcinfo, [&](TriggerSite& site) { return PointerGetDatum(site.fire(fcinfo)); });
}

}  // namespace timewarp::pg
