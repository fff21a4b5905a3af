// dtw_substring of one pattern against many series.
#pragma once

#include <cassert>
#include <optional>

#include "core/nearest/prepared_distance.hpp"
#include "core/search/searcher.hpp"

namespace timewarp {

class PreparedSubstring final : public PreparedDistance {
 public:
  explicit PreparedSubstring(const CostOptions& costs) : scoring_(Series(), costs) {}

  void set_query(const Series& pattern, [[maybe_unused]] QuerySide side) override {
    assert(side == QuerySide::first);
    searcher_.reset();
    scoring_.rebase(pattern);
    searcher_.emplace(scoring_, pattern);
  }

  double distance(const Series& series, double cutoff) override {
    return searcher_->best_distance(series, cutoff);
  }

 private:
  Scoring scoring_;
  std::optional<Searcher> searcher_;
};

}  // namespace timewarp
