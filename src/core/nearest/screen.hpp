// The envelope bounds of one query against many series. The query's envelope is built again only
// when the band or the other length changes.
#pragma once

#include <cstdint>
#include <span>

#include "core/dtw/bounds/lower_bounds.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// Where a comparison under a cutoff ends.
enum class Stage : std::uint8_t { corners, envelope, projection, table };

// The bounds are optional, so they are skipped unless they leave most memory to the table.
inline bool bounds_fit(std::int64_t bytes) { return bytes <= memory_available() / 4; }

class Screen {
 public:
  // Whether two series fit in memory as elements, and are faster to bound so than as runs.
  static bool suits(const Series& a, const Series& b);

  [[nodiscard]] std::span<const double> query() const { return query_; }
  void set_query(std::span<const double> symbols);

  // The stage whose bound is above `limit`, or Stage::table. The query is the rows of `band`.
  Stage try_envelopes(const GapCost& cost, std::span<const double> other, Band band, double limit);

 private:
  Vector<double> query_;
  bool has_envelope_ = false;
  Envelope envelope_;
  Band band_;
  ProjectionScratch projection_;
};

}  // namespace timewarp
