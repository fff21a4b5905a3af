// Takes candidates by distance and then by end, skipping each that shares too much with one taken,
// from candidates that are offered in the order of their ends.
//
// A candidate can be settled once every better one that overlaps it has been, and no later one can
// reach it. That is done a batch at a time, so only the latest candidates are held, and any chain
// of ever better ones that leads up to them.
#pragma once

#include <cstdint>

#include "core/nearest/best_distances.hpp"
#include "core/search/match.hpp"

namespace timewarp {

class EventPicks {
 public:
  // Keeps the best `count`, at least one. No candidate is longer than `reach`.
  EventPicks(std::int64_t count, double overlap, std::int64_t reach);

  void offer(const Match& candidate);
  // No candidate that ends before `end` is offered afterwards.
  void pass(std::int64_t end);
  // A later candidate matters only if its distance is below this.
  [[nodiscard]] double bar() const {
    return std::min(taken_bar_.threshold(), spaced_bar_.threshold());
  }

  // The matches, best first.
  Vector<Match> finish();

 private:
  enum class Fate : std::uint8_t { open, taken, skipped };

  [[nodiscard]] bool clash(const Match& a, const Match& b) const;
  void settle(std::int64_t first_open_position);
  void skip_neighbours(std::int64_t index, std::int64_t longest);
  void keep_best();

  std::int64_t count_;
  double overlap_;
  std::int64_t reach_;

  Vector<Match> waiting_;  // by end
  std::int64_t settle_at_size_;
  std::int64_t settled_to_ = 0;
  Vector<Match> taken_;
  Vector<std::int64_t> order_;
  Vector<Fate> fates_;

  // Candidates that lie so far apart that no match overlaps two of them each stand for a match,
  // that is itself or better. So the bar falls even while nothing can be settled.
  BestDistances taken_bar_;
  BestDistances spaced_bar_;
  std::int64_t zone_ = 0;
  double zone_best_ = kInfinity;
};

}  // namespace timewarp
