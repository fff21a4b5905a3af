#include "core/groups/clusters.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "core/costs/cell_cost.hpp"
#include "core/groups/swaps.hpp"
#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

constexpr int kStarts = 16;
constexpr int kSamples = 3;
constexpr std::int64_t kSampledForEachMedoid = 4;

// An empty series is infinitely far from others. One such distance must outweigh all finite ones.
void make_finite(DistanceMatrix& matrix) {
  double greatest = 0;
  for (const double cell : matrix.cells) {
    if (cell < kInfinity) greatest = std::max(greatest, cell);
    tick();
  }
  const double rows = std::accumulate(matrix.weights.begin(), matrix.weights.end(), 0.0);
  for (double& cell : matrix.cells) {
    if (cell > 0) cell = cell < kInfinity ? cell / greatest : 2 * rows;
    tick();
  }
}

DistanceMatrix matrix_of(std::span<const Member> members, PreparedDistance& distance,
                         bool is_symmetric) {
  const std::int64_t size = std::ssize(members);
  require_memory(static_cast<double>(size) * static_cast<double>(size) * sizeof(double),
                 "the distances of dtw_cluster", "Cluster fewer rows, or ask for fewer clusters.");
  DistanceMatrix matrix{{}, filled(size * size, 0.0)};
  for (std::int64_t to = 0; to < size; ++to) {
    matrix.weights.push_back(members[to].weight);
    distance.set_query(members[to].series, QuerySide::second);
    for (std::int64_t from = 0; from < (is_symmetric ? to : size); ++from) {
      if (from == to) continue;
      matrix.cells[to * size + from] = distance.distance(members[from].series, kInfinity);
      if (is_symmetric) matrix.cells[from * size + to] = matrix.cells[to * size + from];
      tick(64);
    }
  }
  make_finite(matrix);
  return matrix;
}

// As indexes into the whole group, in order.
Vector<std::int64_t> medoids_among(std::span<const Member> members, PreparedDistance& distance,
                                   const ClusterOptions& options, Random& random) {
  const DistanceMatrix matrix = matrix_of(members, distance, options.is_symmetric);
  Vector<std::int64_t> best;
  double least = kInfinity;
  for (int start = 0; start < (options.k == 1 ? 1 : kStarts); ++start) {
    Vector<std::int64_t> medoids = spread_medoids(matrix, options.k, random);
    if (const double loss = swap_medoids(matrix, medoids); loss < least) {
      least = loss;
      best = std::move(medoids);
    }
  }
  for (std::int64_t& medoid : best) medoid = members[medoid].index;
  std::sort(best.begin(), best.end());
  return best;
}

// Clusters are numbered from 0, in the order of the medoids. Ties go to the first.
Vector<Membership> assign(std::span<const Member> members, std::span<const std::int64_t> medoids,
                          PreparedDistance& distance) {
  Vector<Membership> places = filled(std::ssize(members), Membership{kInfinity, 0, false});
  for (std::int32_t slot = 0; slot < std::ssize(medoids); ++slot)
    places[medoids[slot]] = {0, slot, true};
  for (std::int32_t slot = 0; slot < std::ssize(medoids) && medoids.size() < members.size();
       ++slot) {
    distance.set_query(members[medoids[slot]].series, QuerySide::second);
    for (std::size_t at = 0; at < members.size(); ++at) {
      tick(64);
      if (places[at].distance == 0) continue;
      const double apart = distance.distance(members[at].series, places[at].distance);
      if (apart < places[at].distance) places[at] = {apart, slot, false};
    }
  }
  return places;
}

// The rows that are infinitely far, and then the sum for the others.
std::pair<double, double> loss_of(std::span<const Member> members,
                                  std::span<const Membership> places) {
  std::pair<double, double> loss;
  for (std::size_t at = 0; at < members.size(); ++at) {
    if (std::isinf(places[at].distance)) {
      loss.first += members[at].weight;
    } else {
      loss.second += members[at].weight * places[at].distance;
    }
  }
  return loss;
}

void number_by_size(std::span<const Member> members, std::span<Membership> places, std::int64_t k) {
  Vector<std::pair<double, std::int32_t>> order(k);  // the negated size, and the slot
  for (std::size_t at = 0; at < members.size(); ++at) {
    order[places[at].cluster].first -= members[at].weight;
    order[places[at].cluster].second = places[at].cluster;
  }
  std::sort(order.begin(), order.end(), [](auto a, auto b) {
    tick();
    return a < b;
  });
  Vector<std::int32_t> numbers(k);
  for (std::int32_t rank = 0; rank < k; ++rank) numbers[order[rank].second] = rank + 1;
  for (Membership& place : places) place.cluster = numbers[place.cluster];
}

}  // namespace

void require_cluster_count(std::int64_t k) {
  if (k < 1) throw Error(ErrorCode::bad_argument, "k must be at least 1, not " + std::to_string(k));
}

Vector<Membership> cluster(std::span<const Member> members, PreparedDistance& distance,
                           const ClusterOptions& options) {
  require_cluster_count(options.k);
  if (members.empty()) return {};
  // A distance that cannot take these series says so even where no pair needs comparing.
  distance.set_query(members.back().series, QuerySide::second);
  distance.distance(Series(), kInfinity);

  const std::int64_t size = std::ssize(members);
  const std::int64_t k = std::min(options.k, size);
  const std::int64_t sampled = std::max(options.sample_size, kSampledForEachMedoid * k);
  Random random(options.seed);
  Vector<Membership> best;
  if (k == size) {
    Vector<std::int64_t> all(size);
    std::iota(all.begin(), all.end(), 0);
    best = assign(members, all, distance);
  } else if (size <= std::max(options.most_in_full, sampled)) {
    best = assign(members, medoids_among(members, distance, options, random), distance);
  } else {
    for (int round = 0; round < kSamples; ++round) {
      const Vector<Member> sample = sample_of(members, sampled, k, random);
      Vector<Membership> places =
          assign(members, medoids_among(sample, distance, options, random), distance);
      if (best.empty() || loss_of(members, places) < loss_of(members, best))
        best = std::move(places);
    }
  }
  number_by_size(members, best, k);
  return best;
}

}  // namespace timewarp
