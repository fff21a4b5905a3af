#include "pg/rollup/upkeep.hpp"

#include "pg/rollup/key_access.hpp"

extern "C" {
#include "catalog/pg_inherits.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/guc.h"
}

namespace timewarp::pg {
namespace {

enum class Writers : std::uint8_t { may_run, are_locked_out };

class Upkeep {
 public:
  Upkeep(const RollupDefinition& rollup, Writers writers)
      : rollup_(rollup),
        statements_(statements_of(rollup)),
        writers_(writers),
        sees_(writers == Writers::may_run ? Sees::transaction : Sees::all_committed) {}

  void update_keys(Changes::ByKey& touched) {
    Vector<std::pair<std::uint32_t, Changes::ByKey::value_type*>> in_order;
    for (auto& entry : touched) {
      with_key(entry.first, [&](Query::Values key) {
        in_order.emplace_back(lock_order_of(rollup_, key), &entry);
      });
    }
    std::sort(in_order.begin(), in_order.end(), [](const auto& a, const auto& b) {
      tick();
      return std::tie(a.first, a.second->first) < std::tie(b.first, b.second->first);
    });
    for (const auto& place : in_order) {
      with_key(place.second->first,
               [&](Query::Values key) { update_key(key, place.second->second.ranges()); });
    }
  }

  void update_every_key(TimeRange touched) {
    std::vector<Datum> key(rollup_.keys.size());
    const std::array times{Int64GetDatum(touched.first), Int64GetDatum(touched.last)};
    if (key.empty()) return update_key(key, {&touched, 1});
    statements_.keys.stream(times, sees_, [&](HeapTuple row, TupleDesc columns) {
      for (std::size_t i = 0; i < key.size(); ++i) {
        const std::optional<Datum> value = field_of(row, columns, static_cast<int>(i) + 1);
        if (!value) return;
        key[i] = *value;
      }
      update_key(key, {&touched, 1});
    });
  }

 private:
  template <typename Use>
  void with_key(const PackedKey& packed, Use use) {
    const std::vector<Datum> key = unpack_key(rollup_, packed);
    use(key);
    for (std::size_t i = 0; i < key.size(); ++i) {
      if (!rollup_.keys[i].by_value) pfree(DatumGetPointer(key[i]));
    }
    tick(64);
  }

  void update_key(Query::Values key, std::span<const TimeRange> touched) {
    KeyAccess access(rollup_, statements_, key, sees_);
    if (writers_ == Writers::may_run) {
      access.lock();
    } else {
      access.skip_lock();
    }
    (rollup_.latest ? update_latest_row : update_span_rows)(rollup_.shape, touched, access, access);
    access.finish();
  }

  const RollupDefinition& rollup_;
  RollupStatements statements_;
  Writers writers_;
  Sees sees_;
};

// Server code.
void set_for_now(const char* setting, const char* value) {
  set_config_option(setting, value, PGC_USERSET, PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);
}

// The caller can steer nothing that runs here, and the owner's code cannot change the caller's
// session. Row security is an error, since a rollup is of all the readings. After an error the
// server's abort undoes all this.
void as_owner(const RollupDefinition& rollup, Writers writers,
              const std::function<void(Upkeep&)>& body) {
  Oid caller = InvalidOid;
  int callers_context = 0;
  const int settings = server([&] {
    GetUserIdAndSecContext(&caller, &callers_context);
    SetUserIdAndSecContext(rollup.owner, callers_context | SECURITY_LOCAL_USERID_CHANGE |
                                             SECURITY_RESTRICTED_OPERATION);
    const int level = NewGUCNestLevel();
    set_for_now("search_path", "pg_catalog, pg_temp");
    set_for_now("row_security", "off");
    SPI_connect();
    return level;
  });
  naming_rollup(rollup.rollup, [&] {
    Upkeep upkeep(rollup, writers);
    body(upkeep);
  });
  server([&] {
    SPI_finish();
    AtEOXact_GUC(false, settings);
    SetUserIdAndSecContext(caller, callers_context);
  });
}

}  // namespace

void catch_up(const RollupDefinition& rollup, Changes& changes) {
  as_owner(rollup, Writers::may_run, [&](Upkeep& upkeep) {
    if (Changes::ByKey* const touched = changes.by_key()) {
      upkeep.update_keys(*touched);
    } else {
      upkeep.update_every_key(changes.times());
    }
  });
}

void rebuild(const RollupDefinition& rollup) {
  server([&] {
    LockRelationOid(rollup.source, ShareRowExclusiveLock);
    find_all_inheritors(rollup.source, ShareRowExclusiveLock, nullptr);
  });
  as_owner(rollup, Writers::are_locked_out,
           [](Upkeep& upkeep) { upkeep.update_every_key(kAllTimes); });
}

}  // namespace timewarp::pg
