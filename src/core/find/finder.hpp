// dtw_find and dtw_find_distance: matches with a limit on stretching (see step_table.hpp), at a
// mean cost for each element of the pattern.
//
// O(m n stretch) time at worst, less the rows above the cutoff or the k-th best; a run counts as no
// longer than a few matches. Memory follows the pattern and the matches.
#pragma once

#include <cstdint>
#include <optional>

#include "core/find/event_scan.hpp"
#include "core/nearest/prepared_distance.hpp"
#include "core/search/match.hpp"
#include "core/series/builder.hpp"

namespace timewarp {

inline constexpr int kDefaultStretch = 3;
inline constexpr double kDefaultOverlap = 0.25;

// As a PreparedDistance it gives the best match's distance, or infinity if there is no match.
class Finder final : public PreparedDistance {
 public:
  // Raises bad_argument unless the stretch is from 1 to kMostStretch.
  Finder(const CostOptions& costs, int stretch);

  // Keeps no reference to the pattern. Raises past_limit at once if it is too long to expand.
  void set_query(const Series& pattern, QuerySide side = QuerySide::first) override;
  double distance(const Series& series, double cutoff) override;

  // Best first. Raises bad_argument unless 0 <= overlap < 1.
  Vector<Match> find(const Series& series, MatchQuota quota, double overlap);

 private:
  std::optional<Candidate> best_end(Text& text, double cutoff);
  [[nodiscard]] double distance_of(double sum) const;
  // The largest sum whose distance is at most `cutoff`; infinite or negative if that is.
  double sum_limit(double cutoff);
  double sum_limit_below(double distance);

  Scoring scoring_;
  OwnedSeries pattern_;  // if symbols are addresses in it
  int stretch_;
  std::optional<StepTable> table_;
  Vector<Candidate> found_;
  // The last answer of sum_limit().
  double known_cutoff_ = kInfinity;
  double known_limit_ = kInfinity;
};

}  // namespace timewarp
