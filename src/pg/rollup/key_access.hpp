// One key's readings and rows, through SQL.
#pragma once

#include "pg/rollup/statements.hpp"

namespace timewarp::pg {

// Equal keys have the same. Writers that take their keys in its order do not deadlock.
std::uint32_t lock_order_of(const RollupDefinition& rollup, Query::Values key);

class KeyAccess final : public KeyReadings, public KeyRows {
 public:
  KeyAccess(const RollupDefinition& rollup, RollupStatements& statements, Query::Values key,
            Sees sees);

  // Waits for the key's other writers, and keeps them out until the transaction ends. It must come
  // before any reading is read, or two writers would each miss the other's.
  void lock();
  // For a caller that has locked all writers out of the source.
  void skip_lock();
  // Makes sure that a writer with an older snapshot fails to serialize.
  void finish();

  std::optional<Time> last_before(Time time) override;
  std::optional<Time> first_from(Time time) override;
  void read(TimeRange times, const std::function<void(const Reading&)>& visit) override;

  [[nodiscard]] std::optional<Time> newest() const override { return newest_; }
  std::optional<OwnedSeries> fetch(Time start) override;
  void insert(Time start, const Series& series) override;
  void replace(Time old_start, Time start, const Series& series) override;
  void remove(TimeRange starts) override;

 private:
  [[nodiscard]] std::vector<Datum> key_and(std::initializer_list<Time> times) const;
  std::optional<Time> one_time(Query& query, std::initializer_list<Time> times, Sees sees);
  void write(Query& query, Time start, const Series& series, std::optional<Time> old_start);

  const RollupDefinition& rollup_;
  RollupStatements& statements_;
  Query::Values key_;
  Sees sees_;
  std::optional<Time> newest_;
  bool has_written_newest_ = false;
};

}  // namespace timewarp::pg
