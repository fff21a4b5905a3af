// Keeps a DifferenceTable for a series while that pays.
//
// A table costs dozens of recomputes to build, so it is built only once the edits seen so far would
// have paid for it, and is dropped when it falls behind the checkpoints. It wins where they can do
// nothing: on a window that loses elements at the front and gains them at the back.
#pragma once

#include <memory>
#include <optional>

#include "core/sliding/table_times.hpp"
#include "core/track/followers/column_rule.hpp"

namespace timewarp {

class TableKeeper {
 public:
  TableKeeper() = default;
  // A keeper that uses the table wherever it can, at any cost: for tests and measurements.
  static TableKeeper eager();

  // The sum for the rule's present series, unless another way, which takes about `rival_time`, is
  // the better one. The table takes at most `room` bytes.
  std::optional<double> sum(ColumnRule& rule, const ColumnRule::TableShape& shape,
                            double rival_time, double room, Effort& effort);
  // Brings the table, if there is one, to the rule's present series.
  void keep_up(ColumnRule& rule, const ColumnRule::TableShape& shape, double room, Effort& effort);
  void forget();

  // The last sum() had to build the table.
  [[nodiscard]] bool is_new() const { return is_new_; }
  [[nodiscard]] double bytes() const { return table_ ? bytes_ : 0; }

 private:
  // `inserted` columns of the new series, from `start` on, took the place of `removed` ones. Before
  // that, `shift` columns left at the front.
  struct Splice {
    std::int64_t shift;
    std::int64_t start;
    std::int64_t removed;
    std::int64_t inserted;
  };

  [[nodiscard]] Splice splice_to(std::span<const double> columns) const;
  bool apply(const Warping& next, const Splice& splice, Effort& effort);
  void build(const Warping& next, Effort& effort);

  bool eager_ = false;
  Warping seen_;
  std::unique_ptr<DifferenceTable> table_;
  DifferenceTable::Capacity capacity_{};
  double bytes_ = 0;
  bool is_new_ = false;
  double credit_ = 0;    // the time that a table has saved, or would have
  double patience_ = 1;  // doubles each time that a table did not pay
};

}  // namespace timewarp
