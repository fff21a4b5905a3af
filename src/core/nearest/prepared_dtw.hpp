// DTW of one query against many series. Under a cutoff it tries lower bounds, and only then the
// table. The result has the bits of dtw_distance().
#pragma once

#include "core/dtw/distance.hpp"
#include "core/nearest/cascade.hpp"

namespace timewarp {

class PreparedDtw final : public PreparedDistance {
 public:
  // A forced method gets no bounds: it must run, and raise its errors.
  PreparedDtw(const CostOptions& costs, std::optional<std::int64_t> band,
              DtwMethod method = DtwMethod::automatic)
      : scoring_(Series(), costs), cascade_(scoring_, band), band_(band), method_(method) {}

  void set_query(const Series& query, QuerySide side) override;
  double distance(const Series& other, double cutoff) override;
  [[nodiscard]] Stage last_stage() const override { return last_stage_; }

 private:
  bool is_short_pair(const Series& other);

  Scoring scoring_;
  Cascade cascade_;
  std::optional<std::int64_t> band_;
  DtwMethod method_;
  Series query_;
  QuerySide side_ = QuerySide::first;
  Stage last_stage_ = Stage::table;
  std::int64_t short_length_ = 0;  // of series without runs that go straight to method dense
  DenseScratch dense_;
};

}  // namespace timewarp
