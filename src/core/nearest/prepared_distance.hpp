// A distance with its options and one of its two series fixed: a query against many series.
//
// Whatever compares one series with many is written on this, and need not know the distance.
#pragma once

#include <cstdint>

#include "core/series/series.hpp"

namespace timewarp {

// Which argument of the distance the query is.
enum class QuerySide : std::uint8_t { first, second };

// Where a comparison under a cutoff ends.
enum class Stage : std::uint8_t { corners, envelope, projection, table };

class PreparedDistance {
 public:
  PreparedDistance() = default;
  PreparedDistance(const PreparedDistance&) = delete;
  PreparedDistance& operator=(const PreparedDistance&) = delete;
  virtual ~PreparedDistance() = default;

  // Comes before distance(), and again if it has itself thrown. The query's bytes must last until
  // the next call of this. A search takes only its pattern, the first argument, as the query.
  virtual void set_query(const Series& query, QuerySide side) = 0;

  // Infinite above the cutoff, which never changes the bits of a distance that it lets through.
  virtual double distance(const Series& other, double cutoff) = 0;

  // Where the last distance() ended.
  [[nodiscard]] virtual Stage last_stage() const { return Stage::table; }
};

}  // namespace timewarp
