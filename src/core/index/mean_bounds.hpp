// Lower bounds on the sum of DTW from the means of a series' parts.
//
// Each element pays at least its gap to the query's envelope. Cost is convex, so a part pays at
// least its length times the cost of the gap between its mean and the envelope's mean there.
// A bound takes O(parts), after O(query + series) once for each length that comes.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <utility>

#include "core/index/kernels.hpp"
#include "core/index/outline.hpp"
#include "core/index/parts.hpp"

namespace timewarp {

class MeanBounds {
 public:
  // `query` outlives this, and its spread is at most kWidestSpread. Envelopes are kept while they
  // take under `most_bytes`.
  MeanBounds(const Outline& query, std::optional<std::int64_t> band, bool squared,
             std::int64_t most_bytes)
      : query_(query), band_(band), squared_(squared), most_bytes_(most_bytes) {}

  // The summaries are of numbers with the query's channels, and all of one length.
  void bound(std::span<const Summary> summaries, double* bounds);
  double bound(const CopyView& copy, std::int64_t length);

 private:
  // The length, and the parts of a copy or 0 for a summary.
  using Key = std::pair<std::int64_t, std::int64_t>;

  // Lower means, upper means and shares, each a third of the result.
  const Vector<float>& envelope_for(Key key);
  void fill(Parts parts, int channel, float* lower, std::int64_t stride) const;
  [[nodiscard]] MeanEnvelope view(const Vector<float>& envelope, std::int64_t start) const;

  const Outline& query_;
  std::optional<std::int64_t> band_;
  bool squared_;
  std::int64_t most_bytes_;
  std::int64_t bytes_ = 0;
  std::map<Key, Vector<float>, std::less<>, Allocator<std::pair<const Key, Vector<float>>>> kept_;
};

}  // namespace timewarp
