// The member with the least sum of distances to all rows. O(n^2) distances in O(n) memory.
#pragma once

#include "core/groups/group.hpp"
#include "core/nearest/prepared_distance.hpp"

namespace timewarp {

// The distance is symmetric, and there is a member. Ties go to the first.
const Member& medoid_of(std::span<const Member> members, PreparedDistance& distance);

}  // namespace timewarp
