#include "core/dtw/distance.hpp"

namespace timewarp {

double dtw_distance(const Scoring& scoring, const Series& a, const Series& b,
                    const DtwOptions& options, DenseScratch& scratch) {
  scoring.require_comparable(b);
  require_cutoff(options.cutoff);
  const Band band = Band::around(a.length(), b.length(), options.band);
  if (options.method == DtwMethod::borders || options.method == DtwMethod::runs) {
    throw Error(ErrorCode::bad_argument, "this build has only method dense");
  }
  if (a.empty() || b.empty()) return a.empty() && b.empty() ? 0 : kInfinity;
  const double limit = scoring.sum_limit(options.cutoff);
  return scoring.result_of(dense_sum(scoring, a, b, band, limit, scratch), limit);
}

}  // namespace timewarp
