#include "core/dtw/bounds/lower_bounds.hpp"

#include <cassert>

#include "core/costs/cost_summary.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dtw/bounds/lower_bounds.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/costs/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {
namespace {

// Few enough that a far series is given up within its first cache lines.
constexpr std::int64_t kColumnsBetweenChecks = 32;

HWY_INLINE Vec clamped(const double* columns, const double* lower, const double* upper,
                       std::int64_t at) {
  return hn::Min(hn::Max(hn::LoadU(kDoubles, columns + at), hn::LoadU(kDoubles, lower + at)),
                 hn::LoadU(kDoubles, upper + at));
}

template <CellCost::Rule Rule>
HWY_INLINE double sum_gaps_under(const Envelope& envelope, std::span<const double> columns,
                                 double limit) {
  const CellCost cost{Rule};
  const double* const symbols = columns.data();
  const double* const lower = envelope.lower().data();
  const double* const upper = envelope.upper().data();
  const std::int64_t count = std::ssize(columns);
  const auto gaps = [&](std::int64_t at) HWY_ATTR {
    return cell_costs<Rule>(cost, hn::LoadU(kDoubles, symbols + at),
                            clamped(symbols, lower, upper, at));
  };

  Vec sums = hn::Zero(kDoubles);
  std::int64_t at = 0;
  for (; at + kColumnsBetweenChecks <= count; at += kColumnsBetweenChecks) {
    Vec block = gaps(at);
    for (int k = kLanes; k < kColumnsBetweenChecks; k += kLanes) {
      block = hn::Add(block, gaps(at + k));
    }
    sums = hn::Add(sums, block);
    tick(kColumnsBetweenChecks);
    const double so_far = hn::GetLane(hn::SumOfLanes(kDoubles, sums));
    if (so_far > limit) return so_far;
  }
  for (; at + kLanes <= count; at += kLanes) sums = hn::Add(sums, gaps(at));
  double sum = hn::GetLane(hn::SumOfLanes(kDoubles, sums));
  for (; at < count; ++at) sum += cost(symbols[at], std::clamp(symbols[at], lower[at], upper[at]));
  return sum;
}

}  // namespace

double sum_gaps(CellCost::Rule rule, const Envelope& envelope, std::span<const double> columns,
                double limit) {
  using Rule = CellCost::Rule;
  if (rule == Rule::squared) return sum_gaps_under<Rule::squared>(envelope, columns, limit);
  if (rule == Rule::absolute) return sum_gaps_under<Rule::absolute>(envelope, columns, limit);
  return sum_gaps_under<Rule::mismatch>(envelope, columns, limit);
}

void project_columns(const Envelope& envelope, std::span<const double> columns, double* out) {
  const double* const lower = envelope.lower().data();
  const double* const upper = envelope.upper().data();
  const std::int64_t whole = std::ssize(columns) / kLanes * kLanes;
  std::int64_t at = 0;
  while (at < whole) {
    const std::int64_t stop = std::min(whole, at + kPollInterval);
    tick(stop - at);
    for (; at < stop; at += kLanes) {
      hn::StoreU(clamped(columns.data(), lower, upper, at), kDoubles, out + at);
    }
  }
  for (; at < std::ssize(columns); ++at) out[at] = std::clamp(columns[at], lower[at], upper[at]);
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {
namespace {

// Layer t from the corner at `a` and `b` holds the cells whose larger offset is t.
template <int Direction, typename Cost>
double sum_layers(Cost cost, const double* a, const double* b, std::int64_t layers) {
  double sum = 0;
#pragma GCC unroll 4
  for (std::int64_t t = 0; t < kCornerDepth; ++t) {
    if (t == layers) break;
    double least = cost(a[Direction * t], b[Direction * t]);
#pragma GCC unroll 4
    for (std::int64_t s = 0; s < t; ++s) {
      least = std::min(least, std::min(cost(a[Direction * t], b[Direction * s]),
                                       cost(a[Direction * s], b[Direction * t])));
    }
    sum += least;
  }
  return sum;
}

template <typename Cost>
double sum_corners(Cost cost, std::span<const double> a, std::span<const double> b) {
  // The layers of the two corners must share no cell.
  const std::int64_t shorter = std::min(std::ssize(a), std::ssize(b));
  const std::int64_t front = std::min((shorter + 1) / 2, kCornerDepth);
  const std::int64_t back = a.size() == b.size() ? shorter / 2 : (shorter + 1) / 2;
  return sum_layers<1>(cost, &a.front(), &b.front(), front) +
         sum_layers<-1>(cost, &a.back(), &b.back(), std::min(back, kCornerDepth));
}

}  // namespace

HWY_EXPORT(sum_gaps);
HWY_EXPORT(project_columns);

GapCost::GapCost(const CellCost& cost) : rule(cost.rule) {
  if (rule != CellCost::Rule::table) return;
  rule = CellCost::Rule::mismatch;
  step = summary_of(cost).least;
}

double corner_bound(const CellCost& cost, std::span<const double> a, std::span<const double> b) {
  assert(!a.empty() && !b.empty());

  // Adding costs to a sum never lowers it, so the rest of a path needs no allowance.
  constexpr std::int64_t kTerms = 2 * kCornerDepth;
  if (cost.rule != CellCost::Rule::squared)
    return rounding::below_any_path(sum_corners(cost, a, b), kTerms);
  const auto squared = [](double x, double y) { return (x - y) * (x - y); };
  return rounding::below_any_path(sum_corners(squared, a, b), kTerms);
}

double envelope_bound(const GapCost& cost, const Envelope& envelope,
                      std::span<const double> columns, double limit) {
  assert(envelope.lower().size() == columns.size());

  if (cost.step == 0) return 0;
  // Stopping just above the limit would give a bound that is lowered to just below it.
  const double enough = limit * rounding::kAlongAnyPath / cost.step;
  const double sum = HWY_DYNAMIC_DISPATCH(sum_gaps)(cost.rule, envelope, columns, enough);
  return rounding::below_any_path(cost.step * sum, envelope.row_count() + std::ssize(columns));
}

double projection_bound(const GapCost& cost, std::span<const double> rows, const Envelope& envelope,
                        std::span<const double> columns, Band band, double first, double limit,
                        ProjectionScratch& scratch) {
  assert(envelope.row_count() == std::ssize(rows) && envelope.lower().size() == columns.size());

  if (!cost.grows()) {
    scratch.envelope.build(columns, band.transposed(), std::ssize(rows));
    return std::max(first, envelope_bound(cost, scratch.envelope, rows, limit));
  }
  if (scratch.projection.size() < columns.size()) {
    refill(scratch.projection, std::ssize(columns), 0.0);
  }
  HWY_DYNAMIC_DISPATCH(project_columns)(envelope, columns, scratch.projection.data());
  scratch.envelope.build({scratch.projection.data(), columns.size()}, band.transposed(),
                         std::ssize(rows));
  const double second = envelope_bound(cost, scratch.envelope, rows, limit - first);
  return std::min(first + second,
                  rounding::below_any_path(kInfinity, std::ssize(rows) + std::ssize(columns)));
}

}  // namespace timewarp
#endif
