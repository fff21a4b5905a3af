#include "core/nearest/cascade.hpp"

#include <array>
#include <cstring>

#include "core/costs/symbols.hpp"
#include "core/dtw/bounds/run_bound.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kBytesARun = 48;
// Finding the cheapest entry of a larger cost table would take longer than the bounds save.
constexpr double kMostCostsARun = 16;

using Ends = std::array<double, 2 * kCornerDepth>;

// The symbols that corner_bound() reads.
std::span<const double> ends_of(const Scoring& scoring, const Series& series, Ends& ends) {
  if (series.is_plain() && scoring.numbers_are_symbols()) return series.entry_numbers();
  const std::int64_t count = std::min(series.length(), std::ssize(ends));
  const auto symbol_at = [&](std::int64_t entry) {
    const double element = series.entry_value(entry);
    return series.kind() == Kind::labels ? scoring.symbol_of(series.label_of(element))
                                         : scoring.symbol_of(element);
  };
  for (std::int64_t entry = 0, at = 0; at < count / 2; ++entry) {
    const std::int64_t times = std::min(series.entry_length(entry), count / 2 - at);
    std::fill_n(ends.begin() + at, times, symbol_at(entry));
    at += times;
  }
  for (std::int64_t entry = series.entry_count() - 1, at = count; at > count / 2; --entry) {
    const std::int64_t times = std::min(series.entry_length(entry), at - count / 2);
    at -= times;
    std::fill_n(ends.begin() + at, times, symbol_at(entry));
  }
  return std::span(ends).first(count);
}

bool same_symbols(std::span<const double> x, std::span<const double> y) {
  return x.size() == y.size() && std::memcmp(x.data(), y.data(), x.size_bytes()) == 0;
}

Stage try_runs(const GapCost& cost, const Vector<Run>& a, const Vector<Run>& b, Band band,
               double limit) {
  const bool above = run_envelope_bound(cost, a, b, band) > limit ||
                     run_envelope_bound(cost, b, a, band.transposed()) > limit;
  return above ? Stage::envelope : Stage::table;
}

}  // namespace

double Cascade::distance(const Scoring& scoring, const Series& a, const Series& b,
                         const DtwOptions& options) {
  const bool bounded = options.cutoff < kInfinity && options.method == DtwMethod::automatic &&
                       !a.empty() && !b.empty();
  last_stage_ = bounded ? try_bounds(scoring, a, b, options) : Stage::table;
  return last_stage_ == Stage::table ? dtw_distance(scoring, a, b, options, dense_) : kInfinity;
}

Stage Cascade::try_bounds(const Scoring& scoring, const Series& a, const Series& b,
                          const DtwOptions& options) {
  scoring.require_comparable(b);
  require_cutoff(options.cutoff);
  const Band band = Band::around(a.length(), b.length(), options.band);
  const CellCost cell = scoring.cell();

  Ends a_ends;
  Ends b_ends;
  const double corners =
      corner_bound(cell, ends_of(scoring, a, a_ends), ends_of(scoring, b, b_ends));
  if (scoring.distance_of(corners) > options.cutoff) return Stage::corners;

  const std::int64_t runs = a.run_count() + b.run_count();
  if (cell.named * cell.named > kMostCostsARun * static_cast<double>(runs)) return Stage::table;
  const GapCost cost(cell);
  const double limit = scoring.sum_limit(options.cutoff);
  if (Screen::suits(a, b)) {
    return try_elements(cost, expand_symbols(scoring, a, dense_.a),
                        expand_symbols(scoring, b, dense_.b), band, limit);
  }
  if (!bounds_fit(runs * kBytesARun)) return Stage::table;
  return try_runs(cost, symbol_runs(scoring, a), symbol_runs(scoring, b), band, limit);
}

Stage Cascade::try_elements(const GapCost& cost, std::span<const double> a,
                            std::span<const double> b, Band band, double limit) {
  // If the expected side has changed, the other may be the one that stays.
  if (!same_symbols(screen_.query(), query_is_b_ ? b : a)) {
    query_is_b_ = !query_is_b_;
    screen_.set_query(query_is_b_ ? b : a);
  }
  return query_is_b_ ? screen_.try_envelopes(cost, a, band.transposed(), limit)
                     : screen_.try_envelopes(cost, b, band, limit);
}

}  // namespace timewarp
