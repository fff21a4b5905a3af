#include "core/nearest/prepared_dtw.hpp"
#include "core/dtw/timing.hpp"

namespace timewarp {

void PreparedDtw::set_query(const Series& query, QuerySide side) {
  query_ = query;
  side_ = side;
  short_length_ = 0;
  cascade_.set_query(query, side);
  scoring_.rebase(query);
}

// Choosing a method takes a good share of such a pair's time, so the choice is kept.
bool PreparedDtw::is_short_pair(const Series& other) {
  constexpr std::int64_t kLongest = 128;
  const auto is_short = [](const Series& series) {
    return series.kind() == Kind::numbers && series.length() == series.run_count() &&
           series.length() <= kLongest;
  };
  if (!is_short(other)) return false;
  if (other.length() != short_length_ && method_ == DtwMethod::automatic && is_short(query_) &&
      scoring_.numbers_are_symbols() &&
      dense_is_fastest(SeriesSize(query_), SeriesSize(other), band_)) {
    short_length_ = other.length();
  }
  return other.length() == short_length_;
}

double PreparedDtw::distance(const Series& other, double cutoff) {
  last_stage_ =
      method_ == DtwMethod::automatic ? cascade_.try_bounds(other, cutoff, dense_) : Stage::table;
  if (last_stage_ != Stage::table) return kInfinity;
  if (is_short_pair(other)) {
    require_cutoff(cutoff);
    const double limit = scoring_.sum_limit(cutoff);
    // These costs are symmetric, and so are the bits.
    const Band band = Band::around(query_.length(), other.length(), band_);
    return scoring_.result_of(dense_sum(scoring_.cell(), query_.entry_numbers(),
                                        other.entry_numbers(), band, limit, dense_),
                              limit);
  }
  const DtwOptions options{band_, cutoff, method_};
  return side_ == QuerySide::first ? dtw_distance(scoring_, query_, other, options, dense_)
                                   : dtw_distance(scoring_, other, query_, options, dense_);
}

}  // namespace timewarp
