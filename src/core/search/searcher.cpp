#include "core/search/searcher.hpp"

#include "core/search/dense_scan.hpp"

namespace timewarp {

double Searcher::best_distance(const Series& series, double cutoff) {
  const Scoring& scoring = pattern_.scoring();
  scoring.require_comparable(series);
  require_cutoff(cutoff);
  if (series.empty()) return kInfinity;
  const double limit = scoring.sum_limit(cutoff);
  Text text(scoring, series);
  if (!scan_) scan_ = make_dense_scan(pattern_);
  scan_->start(text, text.whole(), limit);
  double best = kInfinity;
  while (best > 0 && scan_->next(found_)) {
    for (const Ends& ends : found_) best = std::min(best, ends.sum);
    scan_->tighten(best);
  }
  return scoring.result_of(best, limit);
}

}  // namespace timewarp
