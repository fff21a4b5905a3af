// The first stages of a comparison, kept from call to call: they depend on one series each, and
// users compare one series with many, or all with all.
//
// The other series still brings its letters. But letters that neither the costs nor this series
// name all behave alike, so one lane stands in for them, and a table serves any partner.
#pragma once

#include <list>
#include <map>
#include <memory>
#include <span>

#include "core/eddc/tiles/growth_table.hpp"

namespace timewarp {

// A string for the first stage. Entry [i, j] of its table covers runs i to j - 2 and the first
// letter of run j - 1, which under Constraint 1 is the table of one letter a run plus the cost of
// the other copies (Algorithm 3 of Pinhas et al.). With runs of length 1 it is the plain table.
using StageString = std::span<const LetterRun>;

// The `grown` matrices of both sides, with the lanes of all_letters().
struct FirstStages {
  std::shared_ptr<const TileMatrix> source;
  std::shared_ptr<const TileMatrix> target;
};

// Belongs with one EditCosts, which must outlive it.
class FirstStageCache {
 public:
  // The most memory that a comparison holds at once, if its first stages are over this many runs
  // with the letters of `source` and `target`, and its second stage takes `second_stage`.
  static double peak_bytes(const Alphabet& alphabet, LaneFormat format, StageString source,
                           std::int64_t source_runs, StageString target, std::int64_t target_runs,
                           double second_stage);

  // Tables of other strings are dropped, oldest first, until they take at most `spare_bytes`.
  FirstStages get(const Alphabet& alphabet, LaneFormat format, StageString source,
                  StageString target, double spare_bytes);

 private:
  using Key = Vector<std::int64_t>;
  using Ages = std::list<const Key*, Allocator<const Key*>>;
  struct Entry {
    std::shared_ptr<const TileMatrix> table;
    Ages::iterator age;
  };

  std::shared_ptr<const TileMatrix> find(const Key& key);
  void keep(Key key, const std::shared_ptr<const TileMatrix>& table);
  void shrink(double bytes, std::size_t kept);

  std::map<Key, Entry, std::less<>, Allocator<std::pair<const Key, Entry>>> entries_;
  Ages ages_;  // newest first
  std::int64_t bytes_ = 0;
};

}  // namespace timewarp
