#include "core/eddc/tiles/kernels.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/eddc/tiles/kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/eddc/tiles/first_stage-inl.hpp"
#include "core/eddc/tiles/second_stage-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {
namespace {

// A product is taken in cubes of this many tiles: a column of the right factor then stays in the
// first cache, and a square of the left factor in the second.
constexpr std::int64_t kCube = 16;

// out = min(out, left[k] (x) right[k]) over `count` pairs of tiles.
template <typename T, bool Transposed>
HWY_NOINLINE void multiply_tiles(LaneCell* out, const LaneCell* const* left,
                                 const LaneCell* const* right, std::int64_t count) {
  using Wide = WideCells<T>;
  // The part of `out` that stays in registers: all of it, if there are 32 of 64 bytes.
  constexpr int kVectors = 2;
  constexpr int kRows = Wide::kCount == 4 ? 8 : 4;
  for (int top = 0; top < kTileSide; top += kRows) {
    for (int column = 0; column < kTileSide; column += kVectors * Wide::kCount) {
      LaneCell* const corner = out + top * kTileSide + column;
      typename Wide::V best[kRows * kVectors];
#pragma GCC unroll 16
      for (int at = 0; at < kRows * kVectors; ++at) {
        best[at] = Wide::load(corner + at / kVectors * kTileSide + at % kVectors * Wide::kCount);
      }
      for (std::int64_t k = 0; k < count; ++k) {
        const LaneCell* a = left[k] + (Transposed ? top : top * kTileSide);
        const LaneCell* b = right[k] + column;
#pragma GCC unroll 1
        for (int h = 0; h < kTileSide; ++h, a += Transposed ? kTileSide : 1, b += kTileSide) {
          const auto b0 = Wide::load(b);
          const auto b1 = Wide::load(b + Wide::kCount);
#pragma GCC unroll 8
          for (int row = 0; row < kRows; ++row) {
            const auto repeated = Wide::repeat(a + (Transposed ? row : row * kTileSide));
            best[2 * row] = Wide::relax(best[2 * row], repeated, b0);
            best[2 * row + 1] = Wide::relax(best[2 * row + 1], repeated, b1);
          }
        }
      }
#pragma GCC unroll 16
      for (int at = 0; at < kRows * kVectors; ++at) {
        Wide::store(best[at], corner + at / kVectors * kTileSide + at % kVectors * Wide::kCount);
      }
    }
  }
}

using TileKernel = void (*)(LaneCell*, const LaneCell* const*, const LaneCell* const*,
                            std::int64_t);

void multiply_cube(const TileProduct& p, TileKernel kernel) {
  const std::int64_t count = p.inner.size();
  const LaneCell* left[kCube];
  const LaneCell* right[kCube];
  for (std::int64_t plane = 0; plane < p.right.planes(); ++plane) {
    const std::int64_t offset = plane * kTileCells;
    const std::int64_t left_offset = p.left.planes() == 1 ? 0 : offset;
    const std::int64_t out_offset = p.out.planes() == 1 ? 0 : offset;
    for (std::int64_t column = p.columns.begin; column < p.columns.end; ++column) {
      for (std::int64_t k = 0; k < count; ++k) {
        right[k] = p.right.tile(p.inner.begin + k, column) + offset;
      }
      for (std::int64_t row = p.rows.begin; row < p.rows.end; ++row) {
        for (std::int64_t k = 0; k < count; ++k) {
          const std::int64_t h = p.inner.begin + k;
          left[k] = (p.transpose_left ? p.left.tile(h, row) : p.left.tile(row, h)) + left_offset;
        }
        kernel(p.out.tile(row, column) + out_offset, left, right, count);
      }
    }
    tick(p.rows.size() * count * p.columns.size() * kTileCells);
  }
}

HWY_NOINLINE void multiply_in_cubes(const TileProduct& p, TileKernel kernel) {
  const auto part = [](TileRange range, std::int64_t begin) {
    return TileRange{begin, std::min(begin + kCube, range.end)};
  };
  for (std::int64_t row = p.rows.begin; row < p.rows.end; row += kCube) {
    for (std::int64_t h = p.inner.begin; h < p.inner.end; h += kCube) {
      for (std::int64_t column = p.columns.begin; column < p.columns.end; column += kCube) {
        multiply_cube({p.out, p.left, p.right, part(p.rows, row), part(p.inner, h),
                       part(p.columns, column), p.transpose_left},
                      kernel);
      }
    }
  }
}

template <typename T>
void multiply(const TileProduct& product) {
  multiply_in_cubes(product,
                    product.transpose_left ? multiply_tiles<T, true> : multiply_tiles<T, false>);
}

template <typename T>
void add_to_cell(LaneCell* cell, std::int64_t planes, const LaneCell& amount) {
  using One = OneCell<T>;
  for (; planes > 0; --planes, cell += kTileCells) {
    One::store(One::relax(One::all(kInfiniteLane<T>), One::load(cell), One::load(&amount)), cell);
  }
}

template <typename T>
void fill_infinite(LaneCell* cells, std::int64_t count) {
  using Wide = WideCells<T>;
  for (std::int64_t done = 0; done < count; done += kPollInterval) {
    const std::int64_t end = std::min(done + kPollInterval, count);
    for (std::int64_t at = done; at < end; at += Wide::kCount) {
      Wide::store(Wide::all(kInfiniteLane<T>), cells + at);
    }
    tick((end - done) / kTileSide);
  }
}

// Which bytes of a cell in one plane go where in a cell of another.
struct LaneShuffle {
  static constexpr std::uint8_t kSkip = 0x80;

  alignas(LaneCell) std::array<std::uint8_t, sizeof(LaneCell)> from;
  std::int64_t in_offset;
  std::int64_t out_offset;
};

HWY_INLINE void shuffle_tile(const LaneShuffle& shuffle, const LaneCell* in, LaneCell* out) {
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t at = 0; at < sizeof(LaneCell); ++at) {
    if (shuffle.from[at] == LaneShuffle::kSkip) continue;
    for (int cell = 0; cell < kTileCells; ++cell)
      out[cell].bytes[at] = in[cell].bytes[shuffle.from[at]];
  }
#else
  using ByteCells = WideCells<std::uint8_t>;
  const auto from = hn::LoadDup128(ByteCells::Tag(), shuffle.from.data());
  const auto skipped = hn::Eq(from, ByteCells::all(LaneShuffle::kSkip));
  for (int at = 0; at < kTileCells; at += ByteCells::kCount) {
    const auto moved = hn::TableLookupBytesOr0(ByteCells::load(in + at), from);
    ByteCells::store(hn::IfThenElse(skipped, ByteCells::load(out + at), moved), out + at);
  }
#endif
}

void pick_lanes(const TileMatrix& in, std::span<const Letter> from, TileMatrix& out) {
  const int per_cell = in.format().per_cell();
  const int width = static_cast<int>(sizeof(LaneCell)) / per_cell;
  Vector<LaneShuffle> shuffles;
  for (std::int64_t lane = 0, first = 0; lane < std::ssize(from); ++lane) {
    if (lane % per_cell == 0) first = std::ssize(shuffles);
    const std::int64_t in_offset = std::int64_t{from[lane] / per_cell} * kTileCells;
    std::int64_t at = first;
    while (at < std::ssize(shuffles) && shuffles[at].in_offset != in_offset) ++at;
    if (at == std::ssize(shuffles)) {
      shuffles.push_back({{}, in_offset, lane / per_cell * kTileCells});
      shuffles.back().from.fill(LaneShuffle::kSkip);
    }
    for (int byte = 0; byte < width; ++byte) {
      shuffles[at].from[lane % per_cell * width + byte] = from[lane] % per_cell * width + byte;
    }
  }
  for (std::int64_t column = 0; column < out.tile_columns(); ++column) {
    for (std::int64_t row = 0; row <= column; ++row) {
      for (const LaneShuffle& shuffle : shuffles) {
        shuffle_tile(shuffle, in.tile(row, column) + shuffle.in_offset,
                     out.tile(row, column) + shuffle.out_offset);
      }
      tick(std::ssize(shuffles) * kTileSide);
    }
  }
}

template <typename T>
constexpr EddcKernels kKernels{fill_infinite<T>,   multiply<T>,    finish_growth<T>,
                               finish_prefixes<T>, finish_runs<T>, add_to_cell<T>,
                               pick_lanes};

}  // namespace

const EddcKernels* eddc_kernels(LaneFormat::Type type) {
  if (type == LaneFormat::Type::uint16) return &kKernels<std::uint16_t>;
  if (type == LaneFormat::Type::uint32) return &kKernels<std::uint32_t>;
  return &kKernels<double>;
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(eddc_kernels);

const EddcKernels& kernels_for(LaneFormat format) {
  return *HWY_DYNAMIC_DISPATCH(eddc_kernels)(format.type());
}

}  // namespace timewarp
#endif
