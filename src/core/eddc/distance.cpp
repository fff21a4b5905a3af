#include "core/eddc/distance.hpp"

#include <algorithm>

#include "core/eddc/plain/by_columns.hpp"
#include "core/eddc/tiles/blocked.hpp"
#include "core/edit/edit_distance.hpp"
#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

void require_method_fits(EddcMethod method, const ClosedCosts& model) {
  if (method == EddcMethod::runs && !model.broken_constraint.empty()) {
    throw Error(ErrorCode::bad_argument,
                "method runs needs " + model.broken_constraint + " for all a and b",
                "Leave out method, or use method matrix.", model.broken_example);
  }
  if (method == EddcMethod::discrete && !(model.whole && model.scale == 1)) {
    throw Error(ErrorCode::bad_argument, "method discrete needs integer costs, up to 2^53",
                "Leave out method, or scale the costs to integers.");
  }
}

// Method runs saves products, and pays more for the cells between them.
bool runs_pay(const ClosedCosts& model, const Series& source, const Series& target) {
  constexpr double kLeastMeanRun = 1.45;
  return model.broken_constraint.empty() &&
         static_cast<double>(source.length() + target.length()) >=
             kLeastMeanRun * static_cast<double>(source.run_count() + target.run_count());
}

double sum_by(EddcMethod method, const Alphabet& alphabet, FirstStageCache& cache,
              const Series& source, const Series& target) {
  const ClosedCosts& model = alphabet.model();
  if (method == EddcMethod::automatic && same_series(source, target)) return 0;
  LetterRuns from = alphabet.encode(source);
  LetterRuns to = alphabet.encode(target);
  if (method == EddcMethod::automatic) {
    if (!model.copies_help) return edit_sum(alphabet, std::move(from), std::move(to));
    method = runs_pay(model, source, target) ? EddcMethod::runs : EddcMethod::matrix;
  }
  if (method == EddcMethod::basic) return basic_sum(alphabet, from, to);
  if (method == EddcMethod::discrete) return discrete_sum(alphabet, from, to);
  if (method == EddcMethod::matrix) return matrix_sum(alphabet, from, to, cache);
  return eddc_runs_sum(alphabet, std::move(from), std::move(to), cache);
}

}  // namespace

double eddc_time_over_matrix(const ClosedCosts& model, const Series& source, const Series& target) {
  if (!runs_pay(model, source, target)) return 1;
  // Measured: the products shrink with the square of the mean run, and the cells between them stay.
  const auto length = static_cast<double>(source.length() + target.length());
  const double mean_run = length / static_cast<double>(source.run_count() + target.run_count());
  return std::min(1.0, 1.6 / (mean_run * mean_run) + 30 / length);
}

double eddc_distance(EditCosts& costs, FirstStageCache& cache, const Series& source,
                     const Series& target, EddcMethod method) {
  const Alphabet alphabet(costs, source, target);
  require_method_fits(method, alphabet.model());
  if (source.empty() && target.empty()) return 0;
  return alphabet.model().distance_of(sum_by(method, alphabet, cache, source, target));
}

}  // namespace timewarp
