#include "pg/rollup/changes.hpp"

extern "C" {
#include "access/xact.h"
#include "utils/datum.h"
#include "utils/memutils.h"
}

namespace timewarp::pg {
namespace {

// Of timewarp.max_memory. A list may double after it has passed this share.
constexpr int kShareForKeys = 4;

using ChangesList = boost::intrusive::list<Changes, boost::intrusive::constant_time_size<false>>;

ChangesList& waiting_changes() {
  static auto& list = *new ChangesList;
  return list;
}

std::uint64_t last_serial = 0;

}  // namespace

void pack_key(const RollupDefinition& rollup, const NullableDatum* values, PackedKey& out) {
  out.clear();
  for (const KeyColumn& column : rollup.keys) {
    Datum value = (values++)->value;
    const std::size_t size = server([&] {
      if (column.length == -1) value = PointerGetDatum(PG_DETOAST_DATUM(value));
      return datumEstimateSpace(value, false, column.by_value, column.length);
    });
    out.resize(out.size() + size);
    char* place = out.data() + out.size() - size;
    server([&] { datumSerialize(value, false, column.by_value, column.length, &place); });
  }
}

std::vector<Datum> unpack_key(const RollupDefinition& rollup, const PackedKey& key) {
  std::vector<Datum> values(rollup.keys.size());
  char* place = const_cast<char*>(key.data());
  bool is_null = false;
  for (Datum& value : values) value = server([&] { return datumRestore(&place, &is_null); });
  return values;
}

void Changes::Discard::operator()(Changes* changes) const { MemoryContextDelete(changes->home_); }

Changes::Changes(Oid definition, MemoryContext home)
    : definition_(definition),
      subtransaction_(GetCurrentSubTransactionId()),
      home_(home),
      serial_(++last_serial) {
  waiting_changes().push_front(*this);
}

Changes* Changes::find(const RollupDefinition& rollup) {
  for (Changes& changes : waiting_changes()) {
    if (changes.definition_ == rollup.id &&
        changes.subtransaction_ == GetCurrentSubTransactionId()) {
      return &changes;
    }
  }
  return nullptr;
}

Changes& Changes::waiting_for(const RollupDefinition& rollup) {
  if (Changes* const found = find(rollup)) return *found;
  MemoryContext home = server([] {
    return AllocSetContextCreate(CurTransactionContext, "pg_timewarp rollup changes",
                                 ALLOCSET_SMALL_SIZES);
  });
  return make_in_context<Changes>(home, rollup.id, home);
}

std::unique_ptr<Changes, Changes::Discard> Changes::take(const RollupDefinition& rollup) {
  Changes* const found = find(rollup);
  if (found != nullptr) found->unlink();
  return std::unique_ptr<Changes, Discard>(found);
}

void Changes::add(const PackedKey& key, Time time, std::int64_t span) {
  times_ = {std::min(times_.first, time), std::max(times_.last, time)};
  if (has_lost_keys_) return;
  const MemoryScope scope(account_);
  by_key_[key].add(time, span);
  if (account_.held > account_.limit / kShareForKeys) {
    by_key_.clear();
    has_lost_keys_ = true;
  }
}

}  // namespace timewarp::pg
