// The best substring, then the best that overlaps none before it, and so on.
//
// One scan cuts the live ends into at most a few hundred stretches, and a heap orders them by their
// best cell. Taking a match can only raise other cells, so each key stays a lower bound. The top
// stretch's best cell is checked by looking for its start among the positions that are still free;
// if there is none, that stretch alone is scanned again and cut finer. The text is thus scanned
// O(log n) times at most, to the base 256, and each match adds a few scans of its neighbourhood.
// Memory grows with the matches given so far.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "core/search/match.hpp"
#include "core/search/searcher.hpp"

namespace timewarp {

class BestMatches {
 public:
  // The searcher and the series' bytes must outlive it.
  BestMatches(Searcher& searcher, const Series& series, MatchQuota quota,
              SearchMethod method = SearchMethod::automatic);
  BestMatches(const BestMatches&) = delete;
  BestMatches& operator=(const BestMatches&) = delete;

  // Ties go to the earliest end, then to the latest start.
  std::optional<Match> next();

 private:
  struct EndCell {
    std::int64_t end;
    double sum;
  };

  // Ends first.end to `last`, as found by a scan that began at `origin`.
  struct EndStretch {
    std::int64_t origin;
    EndCell first;
    EndCell best;
    std::int64_t last;
  };

  static bool is_worse(const EndStretch& a, const EndStretch& b);
  void push(const EndStretch& stretch);
  void scan_ends(std::int64_t origin, Window ends);
  void scan_again(const EndStretch& stretch);
  [[nodiscard]] Window free_from(std::int64_t position) const;
  void take(Window match);
  bool reaches(std::int64_t origin, EndCell cell);
  std::optional<std::int64_t> guess_start(std::int64_t earliest, EndCell cell);
  std::optional<std::int64_t> latest_start(const EndStretch& stretch);

  Searcher& searcher_;
  Text text_;
  double limit_;
  SearchPlan plan_;
  std::int64_t wanted_;
  // A scan from a later origin gives a path the same bits, unless it is a frontier that must round.
  double origin_matters_from_ = kInfinity;
  double last_sum_ = 0;  // no later match is better
  Vector<EndStretch> heap_;
  // From the start of each maximal stretch of taken positions to the position after it.
  std::map<std::int64_t, std::int64_t, std::less<>,
           Allocator<std::pair<const std::int64_t, std::int64_t>>>
      taken_;
  Vector<Ends> found_;
};

}  // namespace timewarp
