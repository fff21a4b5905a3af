// The working-memory budget. Whatever grows with the input is allocated through Allocator, which
// charges the current account and raises past_limit before it takes memory beyond the limit.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "core/runtime/work.hpp"

namespace timewarp {

// A source of memory other than operator new.
struct Heap {
  void* (*allocate)(void* context, std::size_t bytes);  // null if there is none left
  void (*release)(void* block);
  void* context;
};

struct MemoryAccount {
  std::int64_t limit = std::numeric_limits<std::int64_t>::max();
  // Bytes taken less bytes given back while this account was current.
  std::int64_t held = 0;
  std::int64_t peak = 0;
  // Lets tests fail the Nth allocation.
  std::int64_t allocations_left = std::numeric_limits<std::int64_t>::max();
  // What is taken from a heap must be given back under the same account, or go with the heap.
  const Heap* heap = nullptr;
};

// Makes an account the current one for as long as it lives.
class MemoryScope {
 public:
  explicit MemoryScope(MemoryAccount& account);
  ~MemoryScope();
  MemoryScope(const MemoryScope&) = delete;
  MemoryScope& operator=(const MemoryScope&) = delete;

 private:
  MemoryAccount* outer_;
};

// Raises past_limit unless `bytes` more would fit. Call it before work that would fail late.
// `what` starts the message ("method dense"), and `advice` starts the hint.
void require_memory(double bytes, std::string_view what, std::string_view advice = {});

// What the current account may still take.
std::int64_t memory_available();

// What it has taken, less what it has given back.
std::int64_t memory_held();

void* allocate_bytes(std::size_t bytes);
void release_bytes(void* block, std::size_t bytes) noexcept;

template <typename T>
struct Allocator {
  using value_type = T;

  Allocator() = default;
  template <typename Other>
  Allocator(const Allocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_bytes(count * kSize)); }
  void deallocate(T* block, std::size_t count) noexcept { release_bytes(block, count * kSize); }
  bool operator==(const Allocator&) const = default;

 private:
  static constexpr std::size_t kSize = sizeof(T);  // NOLINT(bugprone-sizeof-expression)
};

template <typename T>
using Vector = std::vector<T, Allocator<T>>;
using String = std::basic_string<char, std::char_traits<char>, Allocator<char>>;

// Like assign(), but it can be cancelled: touching a gigabyte of new pages takes about a second.
template <typename T>
void refill(Vector<T>& vector, std::int64_t count, const T& value) {
  vector.clear();
  if (count > static_cast<std::int64_t>(vector.capacity())) {
    vector = Vector<T>();
    require_memory(static_cast<double>(count) * sizeof(T), "the call");
    vector.reserve(count);
  }
  while (std::ssize(vector) < count) {
    const std::int64_t step = std::min(count - std::ssize(vector), kPollInterval);
    vector.insert(vector.end(), step, value);
    tick(step);
  }
}

template <typename T>
Vector<T> filled(std::int64_t count, const T& value) {
  Vector<T> vector;
  refill(vector, count, value);
  return vector;
}

}  // namespace timewarp
