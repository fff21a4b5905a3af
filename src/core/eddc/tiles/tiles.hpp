// The storage of the blocked methods.
//
// A table entry has a value for every letter. Sixteen bytes of them make a cell, and further
// letters go to further planes. So a min-plus product runs on all letters at once, and a vector is
// full however short the series are. Cells are stored in tiles of 8 by 8.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "core/runtime/memory.hpp"

namespace timewarp {

struct alignas(16) LaneCell {
  std::array<std::byte, 16> bytes;
};

inline constexpr int kTileSide = 8;
inline constexpr int kTileCells = kTileSide * kTileSide;

constexpr std::int64_t tiles_for(std::int64_t count) { return (count + kTileSide - 1) / kTileSide; }

// How a cell holds its values. Integer lanes stop at half their range, which stands for infinity,
// so the sum of two never wraps. Costs only add up, so every value below that is exact.
class LaneFormat {
 public:
  enum class Type : std::uint8_t { uint16, uint32, float64 };

  // The narrowest format that holds sums up to `bound`.
  static LaneFormat holding(double bound, bool whole);

  [[nodiscard]] Type type() const { return type_; }
  [[nodiscard]] int per_cell() const { return 8 >> static_cast<int>(type_); }
  [[nodiscard]] std::int64_t planes_for(std::int64_t lanes) const {
    return (lanes + per_cell() - 1) / per_cell();
  }

  // Lanes past the first cell continue in cells `stride` apart.
  [[nodiscard]] double get(const LaneCell* cells, std::int64_t lane,
                           std::int64_t stride = kTileCells) const;
  void set(LaneCell* cells, std::int64_t lane, double value,
           std::int64_t stride = kTileCells) const;
  [[nodiscard]] LaneCell repeated(double value) const;

  bool operator==(const LaneFormat&) const = default;

 private:
  explicit LaneFormat(Type type) : type_(type) {}

  Type type_;
};

// Cells that start on a cache line, at first all infinite.
class CellArray {
 public:
  static constexpr int kPerLine = 4;

  CellArray() = default;
  CellArray(LaneFormat format, std::int64_t count);

  [[nodiscard]] LaneCell* data() { return first_; }
  [[nodiscard]] const LaneCell* data() const { return first_; }
  [[nodiscard]] std::int64_t bytes() const {
    return block_ ? static_cast<std::int64_t>(block_.get_deleter().bytes) : 0;
  }

 private:
  struct Release {
    std::size_t bytes;
    void operator()(void* block) const { release_bytes(block, bytes); }
  };

  std::unique_ptr<void, Release> block_;
  LaneCell* first_ = nullptr;
};

// Tiles, or rows or columns of them, from `begin` to before `end`.
struct TileRange {
  std::int64_t begin;
  std::int64_t end;

  [[nodiscard]] std::int64_t size() const { return end - begin; }
  [[nodiscard]] TileRange first_half() const { return {begin, begin + size() / 2}; }
  [[nodiscard]] TileRange second_half() const { return {begin + size() / 2, end}; }
};

class TileMatrix {
 public:
  // A triangular matrix has only the tiles on and above the diagonal.
  enum class Shape : std::uint8_t { full, triangular };

  TileMatrix(LaneFormat format, Shape shape, std::int64_t planes, std::int64_t tile_rows = 0,
             std::int64_t tile_columns = 0);

  static double bytes_for(Shape shape, std::int64_t planes, std::int64_t tile_rows,
                          std::int64_t tile_columns);

  // Makes sure of this many tiles. A matrix that grows again gets some to spare.
  void reserve(std::int64_t tile_rows, std::int64_t tile_columns);
  // Makes the cells outside the first `rows` rows and `columns` columns infinite again.
  void keep_only(std::int64_t rows, std::int64_t columns);

  [[nodiscard]] LaneFormat format() const { return format_; }
  [[nodiscard]] std::int64_t planes() const { return planes_; }
  [[nodiscard]] std::int64_t tile_columns() const { return tile_columns_; }
  [[nodiscard]] std::int64_t bytes() const { return cells_.bytes(); }

  // The tile's first plane, row by row. The other planes follow it.
  [[nodiscard]] LaneCell* tile(std::int64_t row, std::int64_t column) {
    return cells_.data() + tile_offset(row, column);
  }
  [[nodiscard]] const LaneCell* tile(std::int64_t row, std::int64_t column) const {
    return cells_.data() + tile_offset(row, column);
  }
  [[nodiscard]] LaneCell* cell(std::int64_t row, std::int64_t column) {
    return cells_.data() + cell_offset(row, column);
  }
  [[nodiscard]] const LaneCell* cell(std::int64_t row, std::int64_t column) const {
    return cells_.data() + cell_offset(row, column);
  }
  [[nodiscard]] double at(std::int64_t row, std::int64_t column, std::int64_t lane) const {
    return format_.get(cell(row, column), lane);
  }

 private:
  [[nodiscard]] std::int64_t tile_offset(std::int64_t row, std::int64_t column) const {
    const std::int64_t before =
        shape_ == Shape::triangular ? (column * (column + 1)) >> 1 : column * tile_rows_;
    return (before + row) * planes_ * kTileCells;
  }
  [[nodiscard]] std::int64_t cell_offset(std::uint64_t row, std::uint64_t column) const {
    return tile_offset(row / kTileSide, column / kTileSide) + row % kTileSide * kTileSide +
           column % kTileSide;
  }

  LaneFormat format_;
  Shape shape_;
  std::int64_t planes_;
  std::int64_t tile_rows_;
  std::int64_t tile_columns_;
  CellArray cells_;
};

}  // namespace timewarp
