// k-medoids clustering of a group, under any distance.
//
// Medoids come from swaps.hpp, from several starts. In a large group they are chosen on a few
// samples, and those that serve the whole group best are kept, so time grows in proportion to the
// rows. Every member is then given its nearest medoid exactly, with the best so far as the cutoff.
#pragma once

#include <cstdint>

#include "core/groups/group.hpp"
#include "core/nearest/prepared_distance.hpp"

namespace timewarp {

struct Membership {
  double distance;       // from the member to its medoid
  std::int32_t cluster;  // from 1: the largest first, and then in the order of their medoids
  bool is_medoid;
};

struct ClusterOptions {
  std::int64_t k;
  std::uint64_t seed = 0;
  bool is_symmetric = true;
  std::int64_t most_in_full = kMostComparedInFull;
  std::int64_t sample_size = kSampleSize;
};

// Raises bad_argument for a k below 1.
void require_cluster_count(std::int64_t k);

// One for each member.
Vector<Membership> cluster(std::span<const Member> members, PreparedDistance& distance,
                           const ClusterOptions& options);

}  // namespace timewarp
