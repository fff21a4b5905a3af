// Columns of one height, cut from large blocks of memory and reused.
//
// A change crosses a DifferenceTable touching a few cells of each column, so with ordinary pages
// most of its time goes into translating addresses. Large blocks can have huge pages instead.
#pragma once

#include <sys/mman.h>

#include <cassert>
#include <cstdint>
#include <memory>

#include "core/runtime/memory.hpp"

namespace timewarp {

template <typename Cell>
class ColumnPool {
 public:
  // Makes sure that `count` columns can be taken.
  void reserve(std::int64_t count, std::int64_t height) {
    count -= std::ssize(free_);
    if (count <= 0) return;
    const std::size_t bytes = count * height * sizeof(Cell);
    Slab slab(static_cast<Cell*>(allocate_bytes(bytes)), FreeSlab{bytes});
    ask_for_huge_pages(slab.get(), bytes);
    Cell* const cells = slabs_.emplace_back(std::move(slab)).get();
    while (count > 0) free_.push_back(cells + --count * height);
  }

  // The cells are not initialised.
  Cell* take() {
    assert(!free_.empty());
    Cell* const column = free_.back();
    free_.pop_back();
    return column;
  }

  // Null is ignored.
  void give_back(Cell* column) {
    if (column != nullptr) free_.push_back(column);
  }

 private:
  struct FreeSlab {
    std::size_t bytes;
    void operator()(Cell* cells) const { release_bytes(cells, bytes); }
  };
  using Slab = std::unique_ptr<Cell, FreeSlab>;

  static void ask_for_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
    constexpr std::size_t kHugePage = std::size_t{2} << 20;
    if (std::align(kHugePage, kHugePage, start, bytes) != nullptr) {
      madvise(start, bytes / kHugePage * kHugePage, MADV_HUGEPAGE);
    }
#endif
  }

  Vector<Slab> slabs_;
  Vector<Cell*> free_;
};

}  // namespace timewarp
