#include "core/nearest/cascade.hpp"

#include "core/costs/symbols.hpp"
#include "core/dtw/bounds/run_bound.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kBytesARun = 48;

// The symbols that corner_bound() reads.
std::span<const double> ends_of(const Scoring& scoring, const Series& series, CornerSymbols& ends) {
  const std::int64_t count = std::min(series.length(), std::ssize(ends));
  const auto entry_symbol = [&](std::int64_t entry) {
    return scoring.symbol_of(series, series.entry_value(entry));
  };
  for (std::int64_t entry = 0, at = 0; at < count / 2; ++entry) {
    const std::int64_t times = std::min(series.entry_length(entry), count / 2 - at);
    std::fill_n(ends.begin() + at, times, entry_symbol(entry));
    at += times;
  }
  for (std::int64_t entry = series.entry_count() - 1, at = count; at > count / 2; --entry) {
    const std::int64_t times = std::min(series.entry_length(entry), at - count / 2);
    at -= times;
    std::fill_n(ends.begin() + at, times, entry_symbol(entry));
  }
  return std::span(ends).first(count);
}

Stage try_runs(const GapCost& cost, const Vector<Run>& a, const Vector<Run>& b, Band band,
               double limit) {
  const bool above = run_envelope_bound(cost, a, b, band) > limit ||
                     run_envelope_bound(cost, b, a, band.transposed()) > limit;
  return above ? Stage::envelope : Stage::table;
}

}  // namespace

void Cascade::set_query(const Series& query, QuerySide side) {
  is_prepared_ = screen_is_ready_ = false;
  query_ = query;
  side_ = side;
}

void Cascade::prepare() {
  cell_ = side_ == QuerySide::first ? scoring_.cell() : scoring_.cell().transposed();
  gap_ = GapCost(cell_.per_channel());
  query_ends_ = ends_of(scoring_, query_, query_corners_);
  cutoff_ = limit_ = kInfinity;
  is_prepared_ = true;
}

Stage Cascade::try_bounds(const Series& other, double cutoff, DenseScratch& scratch) {
  if (cutoff == kInfinity || query_.empty() || other.type() != query_.type()) return Stage::table;
  if (!is_prepared_) prepare();
  if (cutoff != cutoff_) {
    require_cutoff(cutoff);
    limit_ = scoring_.sum_limit(cutoff);
    cutoff_ = cutoff;
  }

  const bool in_place = other.is_plain() && scoring_.numbers_are_symbols();
  CornerSymbols corners;
  const std::span<const double> ends =
      in_place ? other.entry_numbers() : ends_of(scoring_, other, corners);
  if (corner_bound(cell_, query_ends_, ends) > limit_) return Stage::corners;

  const Band band = Band::around(query_.length(), other.length(), band_);
  if (Screen::suits(query_, other)) {
    if (!screen_is_ready_) screen_.set_query(cell_, expand_symbols(scoring_, query_, scratch.a));
    screen_is_ready_ = true;
    return screen_.try_envelopes(gap_, in_place ? ends : expand_symbols(scoring_, other, scratch.b),
                                 band, limit_);
  }
  if (cell_.has_channels() || !bounds_fit((query_.run_count() + other.run_count()) * kBytesARun))
    return Stage::table;
  return try_runs(gap_, symbol_runs(scoring_, query_), symbol_runs(scoring_, other), band, limit_);
}

}  // namespace timewarp
