// The k smallest distances seen so far, in a heap. O(log k) for each one that is kept.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/costs/cell_cost.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

class BestDistances {
 public:
  // Forgets all distances. If k of them might not fit in memory, none is kept from now on.
  void reset(std::int64_t k) {
    heap_.clear();
    constexpr std::int64_t kBytesWhileGrowing = 3 * sizeof(double);
    k_ = k <= memory_available() / kBytesWhileGrowing ? k : 0;
  }

  // No greater distance is among the k smallest, or tied with one of them.
  [[nodiscard]] double threshold() const {
    return k_ > 0 && std::ssize(heap_) == k_ ? heap_.front() : kInfinity;
  }

  void offer(double distance) {
    if (k_ <= 0 || distance >= threshold()) return;
    if (std::ssize(heap_) == k_) {
      std::pop_heap(heap_.begin(), heap_.end());
      heap_.pop_back();
    }
    heap_.push_back(distance);
    std::push_heap(heap_.begin(), heap_.end());
  }

 private:
  std::int64_t k_ = 0;
  Vector<double> heap_;
};

}  // namespace timewarp
