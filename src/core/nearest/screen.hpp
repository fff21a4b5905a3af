// The envelope bounds of one query against many series. The query's envelope is built again only
// when the band or the other length changes.
//
// The bounds of several channels add up, since each holds along any path. Each is already lowered
// by far more than their sum can round.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/dtw/bounds/lower_bounds.hpp"
#include "core/nearest/prepared_distance.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// The bounds are optional, so they are skipped unless they leave most memory to the table.
inline bool bounds_fit(std::int64_t bytes) { return bytes <= memory_available() / 4; }

class Screen {
 public:
  // Whether two series fit in memory as elements, and are faster to bound so than as runs.
  static bool suits(const Series& a, const Series& b) {
    constexpr std::int64_t kLongestMeanRun = 16;
    constexpr std::int64_t kBytesAnElement = 80;
    // Copying or comparing this many takes milliseconds, so it needs no poll.
    constexpr std::int64_t kMostElements = std::int64_t{1} << 22;
    const std::int64_t elements = a.length() + b.length();
    return elements <= kLongestMeanRun * (a.run_count() + b.run_count()) &&
           elements * a.channels() <= kMostElements &&
           bounds_fit(elements * a.channels() * kBytesAnElement);
  }

  void set_query(const CellCost& cost, std::span<const double> symbols);

  // The stage whose bound is above `limit`, or Stage::table. The query is the rows of `band`.
  Stage try_envelopes(const GapCost& cost, std::span<const double> other, Band band, double limit);

 private:
  struct Channel {
    Vector<double> query;
    Envelope envelope;
    Vector<double> other;  // unless it is the only one
    double bound = 0;
  };

  Vector<Channel> channels_;
  std::size_t enveloped_length_ = 0;  // 0 if there are no envelopes
  Band band_;
  ProjectionScratch projection_;
};

}  // namespace timewarp
