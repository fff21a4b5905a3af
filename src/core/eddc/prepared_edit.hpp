// eddc or rle_edit_distance of one query against many series. A cutoff saves nothing.
#pragma once

#include "core/eddc/distance.hpp"
#include "core/edit/edit_distance.hpp"
#include "core/nearest/prepared_distance.hpp"

namespace timewarp {

class PreparedEdit final : public PreparedDistance {
 public:
  enum class Operations : std::uint8_t { plain, with_copies };

  PreparedEdit(Operations operations, EditCosts costs)
      : operations_(operations), costs_(std::move(costs)) {}

  void set_query(const Series& query, QuerySide side) override {
    query_ = query;
    side_ = side;
  }

  double distance(const Series& other, double cutoff) override {
    const Series& source = side_ == QuerySide::first ? query_ : other;
    const Series& target = side_ == QuerySide::first ? other : query_;
    const double distance = operations_ == Operations::plain
                                ? edit_distance(costs_, source, target)
                                : eddc_distance(costs_, first_stages_, source, target);
    return distance <= cutoff ? distance : kInfinity;
  }

 private:
  Operations operations_;
  EditCosts costs_;
  FirstStageCache first_stages_;
  Series query_;
  QuerySide side_ = QuerySide::first;
};

}  // namespace timewarp
