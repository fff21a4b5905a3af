// The keys and times that statements have written, and that a rollup has not caught up with yet.
//
// Changes belong to the subtransaction that made them. They go with it if it is rolled back, and no
// other subtransaction can take them, since it might be rolled back and lose them.
#pragma once

#include <boost/intrusive/list.hpp>
#include <map>
#include <memory>

#include "pg/rollup/definition.hpp"

namespace timewarp::pg {

// The values of a key's columns, one after another.
using PackedKey = String;

void pack_key(const RollupDefinition& rollup, const NullableDatum* values, PackedKey& out);
std::vector<Datum> unpack_key(const RollupDefinition& rollup, const PackedKey& key);

class Changes : public boost::intrusive::list_base_hook<
                    boost::intrusive::link_mode<boost::intrusive::auto_unlink>> {
 public:
  using ByKey = std::map<PackedKey, TouchedTimes, std::less<>,
                         Allocator<std::pair<const PackedKey, TouchedTimes>>>;
  struct Discard {
    void operator()(Changes* changes) const;
  };

  Changes(Oid definition, MemoryContext home);

  // Those of the current subtransaction. The first makes them if there are none.
  static Changes& waiting_for(const RollupDefinition& rollup);
  static std::unique_ptr<Changes, Discard> take(const RollupDefinition& rollup);

  // No two have the same.
  [[nodiscard]] std::uint64_t serial() const { return serial_; }

  void add(const PackedKey& key, Time time, std::int64_t span);

  // Null if the keys took too much memory. Then any key may have changed, at any of times().
  ByKey* by_key() { return has_lost_keys_ ? nullptr : &by_key_; }
  [[nodiscard]] TimeRange times() const { return times_; }

 private:
  static Changes* find(const RollupDefinition& rollup);

  Oid definition_;
  SubTransactionId subtransaction_;
  MemoryContext home_;
  std::uint64_t serial_;
  MemoryAccount account_ = new_account();
  ByKey by_key_;
  bool has_lost_keys_ = false;
  TimeRange times_{kAfterAll, kBeforeAll};
};

}  // namespace timewarp::pg
