#include "core/nearest/prepared_dtw.hpp"

namespace timewarp {

void PreparedDtw::set_query(const Series& query, QuerySide side) {
  query_ = query;
  side_ = side;
  cascade_.set_query(query, side);
  scoring_.rebase(query);
}

double PreparedDtw::distance(const Series& other, double cutoff) {
  last_stage_ =
      method_ == DtwMethod::automatic ? cascade_.try_bounds(other, cutoff, dense_) : Stage::table;
  if (last_stage_ != Stage::table) return kInfinity;
  const DtwOptions options{band_, cutoff, method_};
  return side_ == QuerySide::first ? dtw_distance(scoring_, query_, other, options, dense_)
                                   : dtw_distance(scoring_, other, query_, options, dense_);
}

}  // namespace timewarp
