#include "core/nearest/fixed_query.hpp"

#include <utility>

#include "core/costs/symbols.hpp"

namespace timewarp {

bool FixedQuery::covers(const Scoring& scoring, const Series& query, const DtwOptions& options) {
  return options.method == DtwMethod::automatic && scoring.numbers_are_symbols() &&
         query.kind() == Kind::numbers && Screen::suits(query, query);
}

FixedQuery::FixedQuery(Scoring scoring, const Series& query, bool query_is_first,
                       std::optional<std::int64_t> band)
    : scoring_(std::move(scoring)),
      cell_(scoring_.cell()),
      gap_(cell_),
      stored_query_(query),
      query_(stored_query_.view()),
      query_is_first_(query_is_first),
      band_(band),
      limit_(scoring_.sum_limit(cutoff_)) {
  screen_.set_query(expand_symbols(scoring_, query_, dense_.a));
}

std::optional<double> FixedQuery::distance(const Series& other, double cutoff) {
  if (other.kind() != Kind::numbers || !other.is_plain()) return std::nullopt;
  if (other.length() > suited_length_) {
    if (!Screen::suits(query_, other)) return std::nullopt;
    suited_length_ = other.length();
  }
  if (cutoff != cutoff_) {
    if (!(cutoff >= 0 && cutoff < kInfinity)) return std::nullopt;
    limit_ = scoring_.sum_limit(cutoff);
    cutoff_ = cutoff;
  }

  const std::span<const double> symbols = other.entry_numbers();
  last_stage_ = Stage::corners;
  if (corner_bound(cell_, screen_.query(), symbols) > limit_) return kInfinity;
  const Band band = Band::around(query_.length(), other.length(), band_);
  last_stage_ = screen_.try_envelopes(gap_, symbols, band, limit_);
  if (last_stage_ != Stage::table) return kInfinity;
  return query_is_first_ ? dtw_distance(scoring_, query_, other, {band_, cutoff}, dense_)
                         : dtw_distance(scoring_, other, query_, {band_, cutoff}, dense_);
}

}  // namespace timewarp
