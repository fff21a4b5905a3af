// A pattern prepared once for any number of series, with the scans that have been needed so far.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "core/search/plan.hpp"
#include "core/search/scans/prefix_scan.hpp"
#include "core/search/scans/seed_scan.hpp"

namespace timewarp {

// It serves one search at a time.
class Searcher {
 public:
  // `scoring` was made for `pattern` and must outlive the searcher; the pattern is copied. An empty
  // pattern is bad_argument.
  Searcher(const Scoring& scoring, const Series& pattern)
      : pattern_(scoring, pattern), lanes_(LaneCosts::of(pattern_)) {}
  Searcher(const Searcher&) = delete;
  Searcher& operator=(const Searcher&) = delete;

  // The least distance between the pattern and a substring of `series`: infinite above `cutoff`, or
  // if the series is empty. The cutoff does not change the bits of a distance that it lets through.
  double best_distance(const Series& series, double cutoff = kInfinity);

  // The sum behind it, or any value above `limit`. The text is not empty.
  double best_sum(Text& text, double limit);

  [[nodiscard]] const Pattern& pattern() const { return pattern_; }
  [[nodiscard]] const Scoring& scoring() const { return pattern_.scoring(); }

  // Raises bad_argument unless the pattern can be compared with the series.
  [[nodiscard]] Text text_of(const Series& series) const;
  SearchPlan plan(Text& text, double limit, SearchMethod method, TextUse use) const {
    return plan_search(pattern_, lanes_, text, limit, method, use);
  }
  // A scan that has started on a window. For a backward one, the pattern is reversed too.
  EndScan& scan(const SearchPlan& plan, Text& text, Window window, double limit);

 private:
  using Scans = std::array<std::unique_ptr<EndScan>, static_cast<int>(ScanKind::linear) + 1>;

  EndScan& filtered(EndScan& scan, const Text& text, Window window, double limit);
  double least_end(Text& text, double limit);
  [[nodiscard]] std::unique_ptr<EndScan> make_scan(ScanKind kind, const Pattern& pattern) const;

  Pattern pattern_;
  std::optional<Pattern> reversed_;
  std::optional<LaneCosts> lanes_;
  Scans forward_;
  Scans backward_;
  SeedScan seeds_{pattern_};
  PrefixScan prefixes_{pattern_};
  Vector<Ends> found_;
};

}  // namespace timewarp
