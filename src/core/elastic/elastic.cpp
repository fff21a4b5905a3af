#include "core/elastic/elastic.hpp"

#include <string>

#include "core/costs/symbols.hpp"
#include "core/elastic/measures.hpp"
#include "core/series/operations.hpp"

namespace timewarp {
namespace {

// A cell of a column or a row, and two numbers that a measure keeps.
constexpr double kBytesAnElement = 3 * sizeof(double);

void require_parameter(double value, const char* name) {
  if (value >= 0 && value < kInfinity) return;
  throw Error(ErrorCode::bad_argument,
              std::string(name) + " must be finite and at least 0, not " + describe_number(value));
}

// The name of a measure that subtracts an element from its own neighbours or from a number.
const char* name_if_only_for_numbers(const Elastic& measure) {
  if (std::holds_alternative<MoveSplitMerge>(measure)) return "msm";
  if (std::holds_alternative<TimeWarpEdit>(measure)) return "twe";
  return std::holds_alternative<RealPenalty>(measure) ? "erp" : nullptr;
}

double erp_against_nothing(const Series& series, double gap) {
  const Scoring scoring(series, {});
  SymbolReader reader(scoring, series);
  double sum = 0;
  while (const std::optional<Run> run = reader.next_run()) {
    sum += norm_from(scoring.cell(), run->value, gap) * static_cast<double>(run->length);
    tick(series.channels());
  }
  return sum;
}

}  // namespace

void require_valid(const Elastic& measure) {
  if (const auto* adtw = std::get_if<Amerced>(&measure)) {
    require_parameter(adtw->penalty, "penalty");
  } else if (const auto* ends = std::get_if<OpenEnds>(&measure)) {
    require_parameter(static_cast<double>(ends->a_start), "a_start");
    require_parameter(static_cast<double>(ends->a_end), "a_end");
    require_parameter(static_cast<double>(ends->b_start), "b_start");
    require_parameter(static_cast<double>(ends->b_end), "b_end");
  } else if (const auto* msm = std::get_if<MoveSplitMerge>(&measure)) {
    require_parameter(msm->cost, "cost");
  } else if (const auto* twe = std::get_if<TimeWarpEdit>(&measure)) {
    require_parameter(twe->stiffness, "stiffness");
    require_parameter(twe->penalty, "penalty");
  } else if (const auto* erp = std::get_if<RealPenalty>(&measure)) {
    require_parameter(erp->gap, "gap");
  } else if (const auto* lcss = std::get_if<CommonSubsequence>(&measure)) {
    require_parameter(lcss->epsilon, "epsilon");
  }
}

double elastic_distance(const Elastic& measure, const Scoring& scoring, const Series& a,
                        const Series& b, std::optional<std::int64_t> band, double cutoff,
                        ElasticScratch& scratch) {
  require_same_type(a.type(), b.type());
  for (const Series* series : {&a, &b}) {
    scoring.require_comparable(*series);
    if (const char* const name = name_if_only_for_numbers(measure)) {
      require_numbers(*series, name, "adtw, lcss and the edit distances take labels.");
    }
  }
  require_cutoff(cutoff);
  const Band diagonals = Band::around(a.length(), b.length(), band);
  double distance = 0;
  if (a.empty() != b.empty()) {
    const auto* const erp = std::get_if<RealPenalty>(&measure);
    if (erp == nullptr) return kInfinity;
    distance = erp_against_nothing(a.empty() ? b : a, erp->gap);
  } else if (!a.empty()) {
    require_memory(expansion_bytes(scoring, a) + expansion_bytes(scoring, b) +
                       kBytesAnElement * static_cast<double>(a.length() + b.length()),
                   "the expanded series",
                   "Resample them at a longer step, or use dtw, which does not expand runs.");
    distance = run_measure(
        measure, {scoring.cell(), scoring.is_rooted(), expand_symbols(scoring, a, scratch.dense.a),
                  expand_symbols(scoring, b, scratch.dense.b), diagonals, cutoff, scratch});
  }
  if (distance > cutoff) return kInfinity;
  require_finite_sum(distance);
  return distance;
}

}  // namespace timewarp
