// A contiguous array that grows and shrinks at both ends in amortised constant time. Unlike a deque
// or a ring, it is walked with plain pointers.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>

#include "core/runtime/memory.hpp"

namespace timewarp {

// The end with the lower positions, and the other.
enum End : std::uint8_t { kLowEnd, kHighEnd };

constexpr End opposite(End end) { return end == kLowEnd ? kHighEnd : kLowEnd; }

template <typename T>
class TwoEndedArray {
 public:
  TwoEndedArray() = default;
  TwoEndedArray(const TwoEndedArray&) = delete;
  TwoEndedArray& operator=(const TwoEndedArray&) = delete;
  ~TwoEndedArray() = default;

  [[nodiscard]] bool empty() const { return begin_ == end_; }
  [[nodiscard]] std::int64_t size() const { return end_ - begin_; }

  // The item that has `index` others between it and an end.
  template <End From>
  [[nodiscard]] T& at(std::int64_t index = 0) const {
    assert(index >= 0 && index < size());

    return From == kLowEnd ? begin_[index] : end_[-1 - index];
  }

  // Adds items at an end, for the caller to set.
  template <End At>
  void extend(std::int64_t count) {
    const T* const storage = storage_.data();
    if (count > (At == kLowEnd ? begin_ - storage : storage + storage_.size() - end_)) {
      make_room(count);
    }
    At == kLowEnd ? begin_ -= count : end_ += count;
  }

  template <End At>
  void remove(std::int64_t count) {
    At == kLowEnd ? begin_ += count : end_ -= count;
  }

  // Keeps its storage, unless that is large.
  void clear() {
    constexpr std::size_t kMostKept = 512;
    if (storage_.size() > kMostKept) storage_ = Vector<T>();
    begin_ = end_ = storage_.data() + storage_.size() / 2;
  }

 private:
  // Centres the items, with room for `count` more and a part of their own number at each end.
  [[gnu::noinline]] void make_room(std::int64_t count) {
    const std::int64_t items = size();
    const std::int64_t wanted = items + 2 * (count + items / 4 + 2);
    Vector<T> old;
    if (wanted > std::ssize(storage_))
      old = std::exchange(storage_, filled(wanted + wanted / 2, T()));
    T* const begin = storage_.data() + (std::ssize(storage_) - items) / 2;
    if (old.empty() && begin > begin_) {
      std::copy_backward(begin_, end_, begin + items);
    } else {
      std::copy(begin_, end_, begin);
    }
    begin_ = begin;
    end_ = begin + items;
  }

  T* begin_ = nullptr;
  T* end_ = nullptr;
  Vector<T> storage_;
};

}  // namespace timewarp
