#include "core/nearest/prepared_dtw.hpp"

#include "core/costs/symbols.hpp"
#include "core/dtw/bounds/run_bound.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kBytesARun = 48;

// The symbols that corner_bound() reads.
std::span<const double> ends_of(const Scoring& scoring, const Series& series, CornerSymbols& ends) {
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

Stage try_runs(const GapCost& cost, const Vector<Run>& a, const Vector<Run>& b, Band band,
               double limit) {
  const bool above = run_envelope_bound(cost, a, b, band) > limit ||
                     run_envelope_bound(cost, b, a, band.transposed()) > limit;
  return above ? Stage::envelope : Stage::table;
}

}  // namespace

PreparedDtw::PreparedDtw(const CostOptions& costs, std::optional<std::int64_t> band,
                         DtwMethod method)
    : scoring_(Series(), costs), band_(band), method_(method) {
  require_band(band);
}

void PreparedDtw::set_query(const Series& query, QuerySide side) {
  bounds_are_ready_ = screen_is_ready_ = false;
  query_ = query;
  side_ = side;
  scoring_.rebase(query);
}

double PreparedDtw::distance(const Series& other, double cutoff) {
  const bool bounded = cutoff < kInfinity && method_ == DtwMethod::automatic && !query_.empty() &&
                       other.kind() == query_.kind();
  last_stage_ = bounded ? try_bounds(other, cutoff) : Stage::table;
  if (last_stage_ != Stage::table) return kInfinity;
  const DtwOptions options{band_, cutoff, method_};
  return side_ == QuerySide::first ? dtw_distance(scoring_, query_, other, options, dense_)
                                   : dtw_distance(scoring_, other, query_, options, dense_);
}

void PreparedDtw::prepare_bounds() {
  cell_ = side_ == QuerySide::first ? scoring_.cell() : scoring_.cell().transposed();
  gap_ = GapCost(cell_);
  query_ends_ = ends_of(scoring_, query_, query_corners_);
  cutoff_ = limit_ = kInfinity;
  bounds_are_ready_ = true;
}

Stage PreparedDtw::try_bounds(const Series& other, double cutoff) {
  if (!bounds_are_ready_) prepare_bounds();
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
    if (!screen_is_ready_) screen_.set_query(expand_symbols(scoring_, query_, dense_.a));
    screen_is_ready_ = true;
    return screen_.try_envelopes(gap_, in_place ? ends : expand_symbols(scoring_, other, dense_.b),
                                 band, limit_);
  }
  if (!bounds_fit((query_.run_count() + other.run_count()) * kBytesARun)) return Stage::table;
  return try_runs(gap_, symbol_runs(scoring_, query_), symbol_runs(scoring_, other), band, limit_);
}

}  // namespace timewarp
