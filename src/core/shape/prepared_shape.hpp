// dtw_shape_distance of one pattern against many series.
#pragma once

#include <cassert>
#include <optional>

#include "core/nearest/prepared_distance.hpp"
#include "core/shape/shape_search.hpp"

namespace timewarp {

class PreparedShape final : public PreparedDistance {
 public:
  explicit PreparedShape(std::optional<std::int64_t> band) : band_(band) {}

  void set_query(const Series& pattern, [[maybe_unused]] QuerySide side) override {
    assert(side == QuerySide::first);
    searcher_.emplace(pattern, band_);
  }

  double distance(const Series& series, double cutoff) override {
    const Vector<Match> best = searcher_->search(series, MatchQuota::of(1, cutoff));
    return best.empty() ? kInfinity : best.front().distance;
  }

 private:
  std::optional<std::int64_t> band_;
  std::optional<ShapeSearcher> searcher_;
};

}  // namespace timewarp
