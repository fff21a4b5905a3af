// An elastic distance of one query against many series. A penalty only adds to a path, so the
// bounds of DTW hold for adtw. The others prune by ending their tables early.
#pragma once

#include "core/elastic/elastic.hpp"
#include "core/nearest/cascade.hpp"

namespace timewarp {

class PreparedElastic final : public PreparedDistance {
 public:
  PreparedElastic(const Elastic& measure, const CostOptions& costs,
                  std::optional<std::int64_t> band)
      : measure_(measure), scoring_(Series(), costs), cascade_(scoring_, band), band_(band) {
    require_valid(measure);
  }

  void set_query(const Series& query, QuerySide side) override {
    query_ = query;
    side_ = side;
    cascade_.set_query(query, side);
    scoring_.rebase(query);
  }

  double distance(const Series& other, double cutoff) override {
    const bool has_bounds = std::holds_alternative<Amerced>(measure_);
    last_stage_ = has_bounds ? cascade_.try_bounds(other, cutoff, scratch_.dense) : Stage::table;
    if (last_stage_ != Stage::table) return kInfinity;
    const bool query_is_first = side_ == QuerySide::first;
    return elastic_distance(measure_, scoring_, query_is_first ? query_ : other,
                            query_is_first ? other : query_, band_, cutoff, scratch_);
  }

  [[nodiscard]] Stage last_stage() const override { return last_stage_; }

 private:
  Elastic measure_;
  Scoring scoring_;
  Cascade cascade_;
  std::optional<std::int64_t> band_;
  Series query_;
  QuerySide side_ = QuerySide::first;
  Stage last_stage_ = Stage::table;
  ElasticScratch scratch_;
};

}  // namespace timewarp
