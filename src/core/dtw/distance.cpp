#include "core/dtw/distance.hpp"

#include <cassert>

#include "core/costs/symbols.hpp"
#include "core/dtw/blocks/borders.hpp"
#include "core/dtw/blocks/run_scout.hpp"
#include "core/dtw/dense/dense_path.hpp"
#include "core/dtw/frontier/runs.hpp"
#include "core/dtw/frontier/runs_path.hpp"
#include "core/dtw/timing.hpp"

namespace timewarp {
namespace {

// The runs of both series, and the rows' own copy of those of one.
double run_bytes(const Series& a, const Series& b) {
  return static_cast<double>(a.run_count() + b.run_count() +
                             std::min(a.run_count(), b.run_count())) *
         sizeof(Run);
}

double sum_by(DtwMethod method, const Scoring& scoring, const Series& a, const Series& b, Band band,
              double limit, DenseScratch& scratch) {
  if (method == DtwMethod::dense) return dense_sum(scoring, a, b, band, limit, scratch);
  if (method == DtwMethod::borders) {
    require_memory(run_bytes(a, b) + static_cast<double>(band.width()) * sizeof(double),
                   "method borders", "For series with long runs, use method auto or runs.");
  } else {
    require_memory(run_bytes(a, b), "method runs", "rle_quantize() gives noisy series fewer runs.");
  }
  const Vector<Run> rows = symbol_runs(scoring, a);
  const Vector<Run> columns = symbol_runs(scoring, b);
  limit = scouted_run_limit(scoring.cell(), rows, columns, band, limit);
  return (method == DtwMethod::borders ? borders_sum : runs_sum)(scoring.cell(), rows, columns,
                                                                 band, limit);
}

}  // namespace

DtwMethod automatic_method(const Scoring& scoring, const Series& a, const Series& b,
                           std::optional<std::int64_t> band) {
  const MethodTimes times = times_for_choice(scoring, a, b, band);
  if (times.dense == times.best()) return DtwMethod::dense;
  return times.borders < times.runs ? DtwMethod::borders : DtwMethod::runs;
}

double dtw_distance(const Scoring& scoring, const Series& a, const Series& b,
                    const DtwOptions& options, DenseScratch& scratch) {
  require_same_type(a.type(), b.type());
  scoring.require_comparable(a);
  scoring.require_comparable(b);
  require_cutoff(options.cutoff);
  const Band band = Band::around(a.length(), b.length(), options.band);
  if (a.empty() || b.empty()) return a.empty() && b.empty() ? 0 : kInfinity;
  const double limit = scoring.sum_limit(options.cutoff);
  const double sum = options.method == DtwMethod::automatic
                         ? dtw_sum(scoring, a, b, options.band, limit, scratch)
                         : sum_by(options.method, scoring, a, b, band, limit, scratch);
  return scoring.result_of(sum, limit);
}

double dtw_sum(const Scoring& scoring, const Series& a, const Series& b,
               std::optional<std::int64_t> band, double limit, DenseScratch& scratch) {
  assert(!a.empty() && !b.empty());
  return sum_by(automatic_method(scoring, a, b, band), scoring, a, b,
                Band::around(a.length(), b.length(), band), limit, scratch);
}

std::unique_ptr<Alignment> dtw_path(const Scoring& scoring, const Series& a, const Series& b,
                                    std::optional<std::int64_t> band) {
  scoring.require_comparable(b);
  const Band diagonals = Band::around(a.length(), b.length(), band);
  if (path_is_faster_on_runs(scoring, a, b, band)) {
    return std::make_unique<RunsPath>(scoring, a, b, diagonals);
  }
  return std::make_unique<DensePath>(scoring, a, b, diagonals);
}

}  // namespace timewarp
