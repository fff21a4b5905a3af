#include "core/eddc/tiles/tiles.hpp"

#include <algorithm>
#include <cstring>
#include <limits>

#include "core/eddc/tiles/kernels.hpp"

namespace timewarp {
namespace {

template <typename T>
constexpr double kLaneLimit = std::numeric_limits<T>::max() / 2;
template <>
constexpr double kLaneLimit<double> = kInfinity;

template <typename T>
std::size_t lane_offset(std::size_t lane, std::int64_t stride) {
  constexpr std::size_t kPerCell = sizeof(LaneCell) / sizeof(T);
  return lane / kPerCell * stride * sizeof(LaneCell) + lane % kPerCell * sizeof(T);
}

template <typename T>
double load_lane(const LaneCell* cells, std::int64_t lane, std::int64_t stride) {
  T value;
  std::memcpy(&value, reinterpret_cast<const char*>(cells) + lane_offset<T>(lane, stride),
              sizeof value);
  return value < kLaneLimit<T> ? value : kInfinity;
}

template <typename T>
void store_lane(LaneCell* cells, std::int64_t lane, std::int64_t stride, double value) {
  const auto narrowed = static_cast<T>(std::min(value, kLaneLimit<T>));
  std::memcpy(reinterpret_cast<char*>(cells) + lane_offset<T>(lane, stride), &narrowed,
              sizeof narrowed);
}

}  // namespace

LaneFormat LaneFormat::holding(double bound, bool whole) {
  if (whole && bound < kLaneLimit<std::uint16_t>) return LaneFormat(Type::uint16);
  if (whole && bound < kLaneLimit<std::uint32_t>) return LaneFormat(Type::uint32);
  return LaneFormat(Type::float64);
}

double LaneFormat::get(const LaneCell* cells, std::int64_t lane, std::int64_t stride) const {
  if (type_ == Type::uint16) return load_lane<std::uint16_t>(cells, lane, stride);
  if (type_ == Type::uint32) return load_lane<std::uint32_t>(cells, lane, stride);
  return load_lane<double>(cells, lane, stride);
}

void LaneFormat::set(LaneCell* cells, std::int64_t lane, double value, std::int64_t stride) const {
  if (type_ == Type::uint16) return store_lane<std::uint16_t>(cells, lane, stride, value);
  if (type_ == Type::uint32) return store_lane<std::uint32_t>(cells, lane, stride, value);
  store_lane<double>(cells, lane, stride, value);
}

LaneCell LaneFormat::repeated(double value) const {
  LaneCell cell;
  for (int lane = 0; lane < per_cell(); ++lane) set(&cell, lane, value, 0);
  return cell;
}

CellArray::CellArray(LaneFormat format, std::int64_t count) {
  if (count == 0) return;
  constexpr std::size_t kLine = kPerLine * sizeof(LaneCell);
  const std::int64_t lines = (count + kPerLine - 1) / kPerLine;
  std::size_t bytes = (lines + 1) * kLine;
  block_ = {allocate_bytes(bytes), Release{bytes}};
  void* start = block_.get();
  first_ = static_cast<LaneCell*>(std::align(kLine, lines * kLine, start, bytes));
  kernels_for(format).fill_infinite(first_, lines * kPerLine);
}

TileMatrix::TileMatrix(LaneFormat format, Shape shape, std::int64_t planes, std::int64_t tile_rows,
                       std::int64_t tile_columns)
    : format_(format),
      shape_(shape),
      planes_(planes),
      tile_rows_(tile_rows),
      tile_columns_(tile_columns) {
  require_memory(bytes_for(shape, planes, tile_rows, tile_columns), "the call");
  cells_ = CellArray(format, tile_offset(0, tile_columns));
}

double TileMatrix::bytes_for(Shape shape, std::int64_t planes, std::int64_t tile_rows,
                             std::int64_t tile_columns) {
  const auto rows = static_cast<double>(tile_rows);
  const double mean_height = shape == Shape::triangular ? (rows + 1) / 2 : rows;
  return mean_height * static_cast<double>(tile_columns) * static_cast<double>(planes) *
         kTileCells * sizeof(LaneCell);
}

void TileMatrix::keep_only(std::int64_t rows, std::int64_t columns) {
  const LaneCell infinite = format_.repeated(kInfinity);
  for (std::int64_t column = 0; column < tile_columns_ * kTileSide; ++column) {
    const std::int64_t tiles = shape_ == Shape::triangular ? column / kTileSide + 1 : tile_rows_;
    for (std::int64_t row = column < columns ? rows : 0; row < tiles * kTileSide; ++row) {
      for (std::int64_t plane = 0; plane < planes_; ++plane)
        cell(row, column)[plane * kTileCells] = infinite;
      tick(planes_);
    }
  }
}

void TileMatrix::reserve(std::int64_t tile_rows, std::int64_t tile_columns) {
  if (tile_rows <= tile_rows_ && tile_columns <= tile_columns_) return;
  const auto grown = [](std::int64_t present, std::int64_t wanted) {
    return wanted <= present ? present : wanted + present / 16;
  };
  TileMatrix larger(format_, shape_, planes_, grown(tile_rows_, tile_rows),
                    grown(tile_columns_, tile_columns));
  for (std::int64_t column = 0; column < tile_columns_; ++column) {
    const std::int64_t count = tile_offset(0, column + 1) - tile_offset(0, column);
    std::copy_n(tile(0, column), count, larger.tile(0, column));
    tick(count);
  }
  *this = std::move(larger);
}

}  // namespace timewarp
