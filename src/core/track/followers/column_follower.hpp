// Follows a series with checkpoints: columns of the forward table before the last edit, and of the
// backward table after it.
//
// An edit voids only the checkpoints that it lies behind. Both tables walk to it and are joined in
// O(m), so it costs m times its distance from the edit before. Those walks skip sums well above the
// last distance; if the new distance proves to be among them, they are repeated with a higher
// limit. An append goes on from the last complete forward column, which is what save() stores.
// Where a walk would take longer than the plain function, that runs instead.
#pragma once

#include <array>
#include <memory>

#include "core/track/followers/column_rule.hpp"
#include "core/track/followers/follower.hpp"
#include "core/track/followers/table_keeper.hpp"

namespace timewarp {

class ColumnFollower final : public Follower {
 public:
  explicit ColumnFollower(std::unique_ptr<ColumnRule> rule, TableKeeper table = TableKeeper())
      : rule_(std::move(rule)), table_(std::move(table)) {}

  Outcome follow(const Series& series, const Change& change, double room) override;
  void save(StateWriter& out) const override;
  void load(StateReader& in, const Series& series) override;

 private:
  using Checkpoints = Vector<Checkpoint>;  // by rising index

  // One update: its series, how it spaces checkpoints, and what it has done so far.
  struct Update {
    std::int64_t length;
    ColumnRule::TableShape shape;
    std::int64_t spacing;  // in steps
    std::int64_t gap;      // the same in columns, on average
    double room;           // left for more checkpoints
    Effort effort;
    bool reused;
  };

  Checkpoints& checkpoints(Direction direction) { return sides_[static_cast<int>(direction)]; }
  [[nodiscard]] const Checkpoint* last_complete() const;
  [[nodiscard]] Update begin_update(std::int64_t length, double room) const;

  double sum_by_walking(Update& update, const Change& change);
  bool prefers_plain(const Update& update, const Change& change, double by_share);
  double walk_to_end(Update& update);
  double meet_at(Update& update, std::int64_t position);
  Checkpoint walk(Update& update, Direction direction, std::int64_t end, double limit);
  void put_aside(Update& update, Direction direction, Checkpoint column);
  void drop_below(double limit);

  std::unique_ptr<ColumnRule> rule_;
  TableKeeper table_;  // after the rule, whose costs it refers to
  std::array<Checkpoints, 2> sides_;
  double sum_ = kInfinity;
  std::int64_t edits_in_a_row_ = 0;
  double walking_time_ = 0;        // a moving average over edits
  double plain_time_ = kInfinity;  // when it was last estimated
};

}  // namespace timewarp
