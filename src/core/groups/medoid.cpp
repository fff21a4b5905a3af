#include "core/groups/medoid.hpp"

#include <algorithm>

#include "core/costs/cell_cost.hpp"

namespace timewarp {
namespace {

// Keeps what its additions round away, so that equal terms in another order still tie.
struct CarefulSum {
  void add(double term) {
    const double sum = high + term;
    if (sum < kInfinity) low += (std::max(high, term) - sum) + std::min(high, term);
    high = sum;
  }
  bool operator<(const CarefulSum& other) const { return high + low < other.high + other.low; }

  double high = 0;
  double low = 0;
};

}  // namespace

const Member& medoid_of(std::span<const Member> members, PreparedDistance& distance) {
  Vector<CarefulSum> sums = filled(std::ssize(members), CarefulSum());
  for (std::size_t a = 0; a < members.size(); ++a) {
    distance.set_query(members[a].series, QuerySide::first);
    for (std::size_t b = a + 1; b < members.size(); ++b) {
      const double apart = distance.distance(members[b].series, kInfinity);
      sums[a].add(apart * members[b].weight);
      sums[b].add(apart * members[a].weight);
      tick(64);
    }
  }
  return members[std::min_element(sums.begin(), sums.end()) - sums.begin()];
}

}  // namespace timewarp
