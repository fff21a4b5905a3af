#include "core/runtime/memory.hpp"

#include <new>

#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

MemoryAccount unlimited;
MemoryAccount* current = &unlimited;

[[noreturn]] void refuse(double bytes, std::string_view what, std::string_view need,
                         std::string_view advice) {
  const double total = bytes + static_cast<double>(std::max<std::int64_t>(current->held, 0));
  std::string hint(advice);
  if (!hint.empty()) hint += ' ';
  throw Error(ErrorCode::past_limit,
              std::string(what).append(need) + describe_bytes(total) +
                  " of memory, more than timewarp.max_memory (" +
                  describe_bytes(static_cast<double>(current->limit)) + ")",
              hint + "A superuser can raise timewarp.max_memory.");
}

bool fits(double bytes) { return bytes <= static_cast<double>(memory_available()); }

}  // namespace

MemoryScope::MemoryScope(MemoryAccount& account) : outer_(current) { current = &account; }

MemoryScope::~MemoryScope() { current = outer_; }

std::int64_t memory_available() {
  return current->limit - std::max<std::int64_t>(current->held, 0);
}

std::int64_t memory_held() { return current->held; }

void require_memory(double bytes, std::string_view what, std::string_view advice) {
  if (!fits(bytes)) refuse(bytes, what, " would need ", advice);
}

void* allocate_bytes(std::size_t bytes) {
  if (!fits(static_cast<double>(bytes))) {
    refuse(static_cast<double>(bytes), "the call", " would need at least ", {});
  }
  if (current->allocations_left == 0) throw std::bad_alloc();
  --current->allocations_left;
  const Heap* const heap = current->heap;
  void* block = heap != nullptr ? heap->allocate(heap->context, bytes) : ::operator new(bytes);
  if (block == nullptr) throw std::bad_alloc();
  current->held += static_cast<std::int64_t>(bytes);
  current->peak = std::max(current->peak, current->held);
  return block;
}

void release_bytes(void* block, std::size_t bytes) noexcept {
  current->held -= static_cast<std::int64_t>(bytes);
  if (current->heap != nullptr) return current->heap->release(block);
  ::operator delete(block);
}

}  // namespace timewarp
