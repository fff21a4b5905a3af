#include "core/topk/cascade.hpp"

#include <array>
#include <cstring>

#include "core/dtw/symbols.hpp"
#include "core/topk/run_bound.hpp"

namespace timewarp {
namespace {

// Up to this mean run length, vectors of elements are faster than a walk over the runs.
constexpr std::int64_t kLongestMeanRun = 16;
// The bounds are optional, so they are skipped unless they leave most memory to the table.
constexpr std::int64_t kMemoryShare = 4;
constexpr std::int64_t kBytesAnElement = 80;
constexpr std::int64_t kBytesARun = 48;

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

  const std::int64_t elements = a.length() + b.length();
  const std::int64_t runs = a.run_count() + b.run_count();
  // Finding the cheapest entry of a large cost table would take longer than the bounds save.
  if (cell.named * cell.named > static_cast<double>(kLongestMeanRun * runs)) return Stage::table;
  const GapCost cost(cell);
  const double limit = scoring.sum_limit(options.cutoff);
  const std::int64_t room = memory_available() / kMemoryShare;
  if (elements <= kLongestMeanRun * runs && elements * kBytesAnElement <= room) {
    return try_elements(cost, expand_symbols(scoring, a, dense_.a),
                        expand_symbols(scoring, b, dense_.b), band, limit);
  }
  if (runs * kBytesARun > room) return Stage::table;
  return try_runs(cost, symbol_runs(scoring, a), symbol_runs(scoring, b), band, limit);
}

Stage Cascade::try_elements(const GapCost& cost, std::span<const double> a,
                            std::span<const double> b, Band band, double limit) {
  // If the expected side has changed, the other may be the one that stays.
  const bool same_query = same_symbols(query_, query_is_b_ ? b : a);
  if (!same_query) query_is_b_ = !query_is_b_;
  if (query_is_b_) {
    std::swap(a, b);
    band = band.transposed();
  }
  if (!same_query || envelope_.lower().size() != b.size() || envelope_band_.low != band.low ||
      envelope_band_.high != band.high) {
    query_.clear();  // in case of an error half-way
    envelope_.build(a, band, std::ssize(b));
    envelope_band_ = band;
    query_.assign(a.begin(), a.end());
  }

  const double first = envelope_bound(cost, envelope_, b, limit);
  if (first > limit) return Stage::envelope;
  // On a single diagonal, the first bound was the whole sum already.
  if (band.width() == 1) return Stage::table;
  const double second = projection_bound(cost, a, envelope_, b, band, first, limit, projection_);
  return second > limit ? Stage::projection : Stage::table;
}

}  // namespace timewarp
