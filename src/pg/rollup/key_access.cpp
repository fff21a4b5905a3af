#include "pg/rollup/key_access.hpp"

#include "core/runtime/error.hpp"

extern "C" {
#include "access/xact.h"
#include "catalog/pg_trigger.h"
#include "common/hashfn.h"
#include "storage/lmgr.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"
#include "utils/typcache.h"
}

namespace timewarp::pg {
namespace {

// A key with no row yet is locked in the server's lock table, which is small. So such keys share
// this many locks.
constexpr int kLocksForNewKeys = 256;

std::string rollup_name(const RollupDefinition& rollup) {
  return "rollup " + in_quotes(server([&] { return get_rel_name(rollup.rollup); }));
}

}  // namespace

std::uint32_t lock_order_of(const RollupDefinition& rollup, Query::Values key) {
  std::uint32_t hash = 0;
  for (std::size_t i = 0; i < key.size(); ++i) {
    server([&] {
      TypeCacheEntry* const type =
          lookup_type_cache(rollup.keys[i].type, TYPECACHE_HASH_PROC_FINFO);
      if (!OidIsValid(type->hash_proc)) return;
      hash = hash_combine(hash, DatumGetUInt32(FunctionCall1Coll(
                                    &type->hash_proc_finfo, rollup.keys[i].collation, key[i])));
    });
  }
  return hash % kLocksForNewKeys;
}

KeyAccess::KeyAccess(const RollupDefinition& rollup, RollupStatements& statements,
                     Query::Values key, Sees sees)
    : rollup_(rollup), statements_(statements), key_(key), sees_(sees) {}

// The lock of a key is that of its newest row. The writer that held it may have added a newer one.
void KeyAccess::lock() {
  while (true) {
    newest_ = one_time(statements_.lock_newest, {}, sees_);
    if (!newest_) {
      const auto shared_lock = static_cast<std::uint16_t>(lock_order_of(rollup_, key_));
      server([&] {
        LockDatabaseObject(TriggerRelationId, rollup_.id, shared_lock + 1, ExclusiveLock);
      });
    }
    if (newest_ == one_time(statements_.newest, {}, Sees::all_committed)) return;
    if (IsolationUsesXactSnapshot()) {
      throw_sqlstate(
          ERRCODE_T_R_SERIALIZATION_FAILURE,
          "could not serialize access due to concurrent update of " + rollup_name(rollup_));
    }
  }
}

void KeyAccess::skip_lock() { newest_ = one_time(statements_.newest, {}, sees_); }

// A reading can leave the series as it was, and still matter to the next.
void KeyAccess::finish() {
  if (newest_ && !has_written_newest_) statements_.touch.run(key_and({*newest_}), sees_);
}

std::optional<Time> KeyAccess::last_before(Time time) {
  const std::optional<Time> found = one_time(statements_.last_before, {time}, sees_);
  return found ? std::optional(checked_time(TimestampTzGetDatum(*found))) : std::nullopt;
}

std::optional<Time> KeyAccess::first_from(Time time) {
  const std::optional<Time> found = one_time(statements_.first_from, {time}, sees_);
  return found ? std::optional(checked_time(TimestampTzGetDatum(*found))) : std::nullopt;
}

void KeyAccess::read(TimeRange times, const std::function<void(const Reading&)>& visit) {
  ScratchContext scratch;
  Vector<double> channels;
  statements_.read.stream(
      key_and({times.first, times.last}), sees_, [&](HeapTuple row, TupleDesc columns) {
        visit(scratch.inside([&] {
          const auto value_of = [&](int index) {
            return field_of(row, columns, 2 + index).value();
          };
          return reading_of(field_of(row, columns, 1).value(), rollup_.values, value_of, channels);
        }));
      });
}

std::optional<OwnedSeries> KeyAccess::fetch(Time start) {
  std::optional<OwnedSeries> found;
  statements_.fetch.run(key_and({start}), sees_, [&](HeapTuple row, TupleDesc columns) {
    const std::optional<Datum> series = field_of(row, columns, 1);
    found = series ? OwnedSeries(BorrowedSeries(*series).view()) : OwnedSeries();
  });
  return found;
}

void KeyAccess::insert(Time start, const Series& series) {
  write(statements_.insert, start, series, std::nullopt);
}

void KeyAccess::replace(Time old_start, Time start, const Series& series) {
  write(statements_.replace, start, series, old_start);
  if (old_start == newest_) has_written_newest_ = true;
}

void KeyAccess::remove(TimeRange starts) {
  statements_.remove.run(key_and({starts.first, starts.last}), sees_);
}

std::vector<Datum> KeyAccess::key_and(std::initializer_list<Time> times) const {
  std::vector<Datum> values(key_.begin(), key_.end());
  for (const Time time : times) values.push_back(TimestampTzGetDatum(time));
  return values;
}

std::optional<Time> KeyAccess::one_time(Query& query, std::initializer_list<Time> times,
                                        Sees sees) {
  std::optional<Time> found;
  query.run(key_and(times), sees, [&](HeapTuple row, TupleDesc columns) {
    found = DatumGetTimestampTz(field_of(row, columns, 1).value());
  });
  return found;
}

void KeyAccess::write(Query& query, Time start, const Series& series,
                      std::optional<Time> old_start) {
  Vector<std::byte> stored(series.stored().begin(), series.stored().end());
  SET_VARSIZE(stored.data(), stored.size());
  const Interval step{.time = rollup_.shape.step, .day = 0, .month = 0};
  std::vector<Datum> values = key_and({start});
  values.insert(values.end(), {PointerGetDatum(stored.data()), PointerGetDatum(&step)});
  if (old_start) values.push_back(TimestampTzGetDatum(*old_start));
  if (query.run(values, sees_) == 0) {
    throw_sqlstate(
        ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE,
        "a trigger or a rule kept a row of " + rollup_name(rollup_) + " from being written");
  }
}

}  // namespace timewarp::pg
