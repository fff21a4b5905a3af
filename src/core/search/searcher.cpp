#include "core/search/searcher.hpp"

#include "core/search/scans/block_scan.hpp"
#include "core/search/scans/dense_scan.hpp"
#include "core/search/scans/lane_scan.hpp"
#include "core/search/scans/linear_scan.hpp"
#include "core/search/scans/run_scan.hpp"

namespace timewarp {

double Searcher::best_distance(const Series& series, double cutoff) {
  Text text = text_of(series);
  require_cutoff(cutoff);
  if (series.empty()) return kInfinity;
  const double limit = scoring().sum_limit(cutoff);
  return scoring().result_of(best_sum(text, limit), limit);
}

double Searcher::best_sum(Text& text, double limit) {
  const SearchPlan chosen = plan(text, limit, SearchMethod::automatic, Reading::whole_text);
  EndScan& cells = scan(chosen, text, text.whole(), limit);
  double best = kInfinity;
  while (best > 0 && cells.next(found_)) {
    for (const Ends& ends : found_) best = std::min(best, ends.sum);
    cells.tighten(best);
  }
  return best;
}

Text Searcher::text_of(const Series& series) const {
  scoring().require_comparable(series);
  return {scoring(), series};
}

EndScan& Searcher::scan(const SearchPlan& plan, Text& text, Window window, double limit) {
  const ScanKind kind = plan.kind;
  if (window.backward && !reversed_) reversed_ = pattern_.reversed();
  std::unique_ptr<EndScan>& kept = (window.backward ? backward_ : forward_)[static_cast<int>(kind)];
  if (!kept) kept = make_scan(kind, window.backward ? *reversed_ : pattern_);
  EndScan& scan = plan.seeded && seeds_.wrap(*kept, text, window, limit) ? seeds_ : *kept;
  scan.start(text, window, limit);
  return scan;
}

std::unique_ptr<EndScan> Searcher::make_scan(ScanKind kind, const Pattern& pattern) const {
  if (kind == ScanKind::blocks) return make_block_scan(pattern);
  if (kind == ScanKind::runs) return make_run_scan(pattern);
  if (kind == ScanKind::linear) return make_linear_scan(pattern);
  if (kind != ScanKind::floats) {
    const LaneWidth width = kind == ScanKind::bytes ? LaneWidth::byte : LaneWidth::word;
    if (auto lanes = make_lane_scan(pattern, *lanes_, width)) return lanes;
  }
  return make_dense_scan(pattern);
}

}  // namespace timewarp
