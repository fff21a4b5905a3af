#include "core/groups/swaps.hpp"

#include <algorithm>

#include "core/costs/cell_cost.hpp"
#include "core/costs/rounding.hpp"

namespace timewarp {
namespace {

class Swapper {
 public:
  Swapper(const DistanceMatrix& matrix, std::span<std::int64_t> medoids)
      : matrix_(matrix), medoids_(medoids), points_(matrix.size()), removals_(medoids.size()) {
    // With one medoid, any distance that is no less than the others serves as the second.
    for (std::int64_t point = 0; medoids.size() == 1 && point < matrix.size(); ++point) {
      beyond_ =
          std::max(beyond_, *std::max_element(matrix.to(point), matrix.to(point) + matrix.size()));
      tick(matrix.size());
    }
    for (std::int64_t point = 0; point < matrix.size(); ++point) place(point);
    add_up();
  }

  [[nodiscard]] double loss() const { return loss_; }

  bool try_candidate(std::int64_t candidate) {
    changes_ = removals_;
    double shared = 0;
    const double* const distances = matrix_.to(candidate);
    for (std::size_t at = 0; at < points_.size(); ++at) {
      const Point& point = points_[at];
      const double weight = matrix_.weights[at];
      if (distances[at] < point.nearest.distance) {
        shared += weight * (distances[at] - point.nearest.distance);
        changes_[point.nearest.slot] += weight * (point.nearest.distance - point.second.distance);
      } else if (distances[at] < point.second.distance) {
        changes_[point.nearest.slot] += weight * (distances[at] - point.second.distance);
      }
    }
    tick(std::ssize(points_));
    const auto best = std::min_element(changes_.begin(), changes_.end());
    const std::int64_t slot = best - changes_.begin();
    // A gain that is only rounding could go round in circles.
    if (*best + shared >= -rounding::kMethodsDiffer * (loss_ + removals_[slot]) ||
        std::find(medoids_.begin(), medoids_.end(), candidate) != medoids_.end()) {
      return false;
    }
    medoids_[slot] = candidate;
    for (std::int64_t at = 0; at < matrix_.size(); ++at) {
      Point& point = points_[at];
      if (point.nearest.slot == slot || point.second.slot == slot) {
        place(at);
      } else {
        point.offer({distances[at], slot});
      }
    }
    add_up();
    return true;
  }

 private:
  struct Neighbour {
    double distance = kInfinity;
    std::int64_t slot = -1;  // among the medoids
  };
  struct Point {
    void offer(Neighbour medoid) {
      if (medoid.distance < nearest.distance) std::swap(medoid, nearest);
      if (medoid.distance < second.distance) second = medoid;
    }

    Neighbour nearest;
    Neighbour second;
  };

  void place(std::int64_t at) {
    Point& point = points_[at] = {};
    for (std::int64_t slot = 0; slot < std::ssize(medoids_); ++slot)
      point.offer({matrix_.to(medoids_[slot])[at], slot});
    if (medoids_.size() == 1) point.second.distance = beyond_;
    tick(std::ssize(medoids_));
  }

  void add_up() {
    std::fill(removals_.begin(), removals_.end(), 0);
    loss_ = 0;
    for (std::size_t at = 0; at < points_.size(); ++at) {
      const Point& point = points_[at];
      loss_ += matrix_.weights[at] * point.nearest.distance;
      removals_[point.nearest.slot] +=
          matrix_.weights[at] * (point.second.distance - point.nearest.distance);
    }
  }

  const DistanceMatrix& matrix_;
  std::span<std::int64_t> medoids_;
  Vector<Point> points_;
  Vector<double> removals_;  // what the loss would gain without each medoid
  Vector<double> changes_;
  double beyond_ = 0;
  double loss_ = 0;
};

}  // namespace

Vector<std::int64_t> spread_medoids(const DistanceMatrix& matrix, std::int64_t k, Random& random) {
  Vector<std::int64_t> medoids;
  Vector<double> odds = matrix.weights;
  while (std::ssize(medoids) < k) {
    double total = 0;
    for (const double odd : odds) total += std::max(odd, 0.0);
    // Where all that are left lie on medoids, it takes the last of them. Those taken are negative.
    double left = random_share(random) * total;
    std::int64_t chosen = 0;
    for (std::int64_t point = 0; point < matrix.size() && left >= 0; ++point) {
      if (odds[point] < 0) continue;
      chosen = point;
      left -= odds[point];
    }
    for (std::int64_t point = 0; point < matrix.size(); ++point) {
      const double odd = matrix.weights[point] * matrix.to(chosen)[point];
      odds[point] = medoids.empty() ? odd : std::min(odds[point], odd);
    }
    odds[chosen] = -1;
    medoids.push_back(chosen);
    tick(3 * matrix.size());
  }
  return medoids;
}

double swap_medoids(const DistanceMatrix& matrix, std::span<std::int64_t> medoids) {
  Swapper swapper(matrix, medoids);
  for (std::int64_t candidate = 0, idle = 0; idle < matrix.size();
       candidate = (candidate + 1) % matrix.size())
    idle = swapper.try_candidate(candidate) ? 1 : idle + 1;
  return swapper.loss();
}

}  // namespace timewarp
