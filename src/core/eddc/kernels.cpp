#include "core/eddc/kernels.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/eddc/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/eddc/cells-inl.hpp"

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

// out[a] = min over b of (a becomes b) + split[b].
template <typename T>
HWY_INLINE void change_first(const GrowthState& state, const LaneCell* split, LaneCell* out) {
  using Wide = WideCells<T>;
  const std::int64_t planes = state.grown.planes();
  const std::int64_t row_cells = state.row_cells;
  for (std::int64_t plane = 0; plane < planes; plane += Wide::kCount) {
    auto best = Wide::all(kInfiniteLane<T>);
    const LaneCell* row = state.to_split.data() + plane;
    for (std::int64_t b = 0; b < state.lanes; ++b, row += row_cells) {
      best = Wide::relax(best, Wide::all(lanes_of<T>(split)[b]), Wide::load(row));
    }
    Wide::store(best, out + plane);
  }
}

template <typename T>
HWY_INLINE void store_additions(const GrowthState& state, const LaneCell* grown, LaneCell* beside,
                                LaneCell* fresh) {
  using One = OneCell<T>;
  const std::int64_t planes = state.grown.planes();
  auto added = One::all(kInfiniteLane<T>);
  for (std::int64_t plane = 0; plane < planes; ++plane) {
    added = One::relax(added, One::load(state.add.data() + plane), One::load(grown + plane));
  }
  added = One::lowest(added);
  One::store(added, fresh);
  for (std::int64_t plane = 0; plane < planes; ++plane) {
    One::store(One::relax(added, One::load(state.copy.data() + plane), One::load(grown + plane)),
               beside + plane * kTileCells);
  }
}

// Rows go upwards and cells to the right, so that both parts of every split are ready.
template <typename T>
void finish_growth(GrowthState& state, std::int64_t tile_row, std::int64_t tile_column) {
  using One = OneCell<T>;
  const bool additions = state.additions_help;
  const bool on_diagonal = tile_row == tile_column;
  const std::int64_t planes = state.grown.planes();
  TileMatrix& second_parts = additions ? state.beside : state.grown;
  LaneCell* const grown = state.grown.tile(tile_row, tile_column);
  LaneCell* const beside = second_parts.tile(tile_row, tile_column);
  LaneCell* const fresh = additions ? state.fresh.tile(tile_row, tile_column) : nullptr;
  const LaneCell* const grown_left = state.grown.tile(tile_row, tile_row);
  const LaneCell* const fresh_left = additions ? state.fresh.tile(tile_row, tile_row) : nullptr;
  const LaneCell* const grown_below = state.grown.tile(tile_column, tile_column);
  const LaneCell* const beside_below = second_parts.tile(tile_column, tile_column);
  LaneCell* const split = state.scratch.data();
  LaneCell* const changed = split + state.row_cells;
  const auto columns = static_cast<int>(
      std::min<std::int64_t>(kTileSide, std::ssize(state.letters) + 1 - tile_column * kTileSide));

  for (int r = kTileSide - 1; r >= 0; --r) {
    const int row = r * kTileSide;
    for (std::int64_t at = 0; !on_diagonal && at < planes * kTileCells; at += kTileCells) {
      TileRow<T> best(grown + at + row);
      best.relax(grown_left + at + row, 1, beside + at, r + 1, kTileSide);
      if (additions) best.relax(fresh_left + row, 1, grown + at, r + 1, kTileSide);
      best.store(grown + at + row);
    }
    const int first = on_diagonal ? r + 1 : 0;
    const std::int64_t start = tile_row * kTileSide + r;
    for (int c = first; c < columns; ++c) {
      const LaneCell* result = changed;
      if (tile_column * kTileSide + c == start + 1) {
        result = state.to_letter.data() + state.letters[start] * state.row_cells;
      } else {
        for (std::int64_t plane = 0; plane < planes; ++plane) {
          const std::int64_t at = plane * kTileCells;
          auto best = One::load(grown + at + row + c);
          for (int h = first; h < c; ++h) {
            best = One::relax(best, One::load(grown + at + row + h),
                              One::load(beside_below + at + h * kTileSide + c));
          }
          for (int h = first; additions && h < c; ++h) {
            best = One::relax(best, One::load(fresh + row + h),
                              One::load(grown_below + at + h * kTileSide + c));
          }
          One::store(best, split + plane);
        }
        change_first<T>(state, split, changed);
      }
      for (std::int64_t plane = 0; plane < planes; ++plane) {
        One::store(One::load(result + plane), grown + plane * kTileCells + row + c);
      }
      if (additions) store_additions<T>(state, result, beside + row + c, fresh + row + c);
    }
    tick(planes * (2 * state.lanes + kTileSide));
  }
}

// Row r of a tile of distances, from the rows of `open` above it in the same tile.
template <typename T>
HWY_INLINE void close_segments(LaneCell* distances, const LaneCell* source, const LaneCell* open,
                               int r, std::int64_t planes) {
  TileRow<T> best(distances + r * kTileSide);
  for (std::int64_t at = 0; at < planes * kTileCells; at += kTileCells) {
    best.relax(source + at + r, kTileSide, open + at, 0, r);
  }
  best.take_lowest_lanes();
  best.store(distances + r * kTileSide);
}

// One plane of a row of `open`, from the distances to the left of each cell in the same row.
template <typename T>
HWY_INLINE void open_segments(LaneCell* open, const LaneCell* distances, const LaneCell* target) {
  TileRow<T> best(open);
  best.relax(distances, 1, target, 0, kTileSide - 1);
  best.store(open);
}

template <typename T>
void finish_prefixes(const PrefixTile& tile) {
  for (int r = 0; r < kTileSide; ++r) {
    close_segments<T>(tile.distances, tile.source, tile.open, r, tile.planes);
    for (std::int64_t at = 0; at < tile.planes * kTileCells; at += kTileCells) {
      open_segments<T>(tile.open + at + r * kTileSide, tile.distances + r * kTileSide,
                       tile.target + at);
    }
  }
  tick(tile.planes * kTileCells * 2);
}

// The rows of a block of runs, one after the other. Inside a run of the source, the next row needs
// only the lane of that run's letter; the other lanes are computed on the run's last row.
template <typename T>
class RunRows {
 public:
  HWY_INLINE explicit RunRows(const RunBlock& block)
      : block_(block),
        planes_(block.target.planes()),
        width_(block.column_tiles.size() * kTileSide),
        distances_(lanes_of<T>(block.scratch)),
        target_(block.target.tile(block.target_tile, block.target_tile)) {
    for (std::size_t c = 0; c < block.target_runs.size(); ++c) {
      const std::int64_t run = block.target_tile * kTileSide + c;
      to_letter_[c] = block.target.cell(std::max<std::int64_t>(run - 1, 0), run);
    }
  }

  HWY_INLINE void run() {
    std::int64_t row = block_.row_tiles.begin * kTileSide;
    for (int r = 0; r < std::ssize(block_.source_runs); ++r) {
      const StageRun& run = block_.source_runs[r];
      start_run(r);
      for (std::int64_t left = run.length; left > 1; --left) step_inside(run, row++);
      end_run(r, row++);
    }
  }

 private:
  using One = OneCell<T>;

  static HWY_INLINE T lower(T best, T a, T b) { return std::min(best, static_cast<T>(a + b)); }

  HWY_INLINE void start_run(int r) {
    const LaneCell* const source = block_.source.tile(block_.source_tile, block_.source_tile);
    T* next = distances_;
    for (std::int64_t tile = block_.column_tiles.begin; tile < block_.column_tiles.end; ++tile) {
      LaneCell* const cells = block_.first_rows.tile(block_.source_tile, tile);
      close_segments<T>(cells, source, block_.last_rows.tile(block_.source_tile, tile), r, planes_);
      for (int c = 0; c < kTileSide; ++c) *next++ = *lanes_of<T>(cells + r * kTileSide + c);
      tick(planes_ * kTileSide);
    }
  }

  HWY_INLINE const LaneCell* store_last_columns(std::int64_t row) {
    LaneCell* const cells = block_.last_columns.cell(row, block_.target_tile * kTileSide);
    std::int64_t end = 0;
    for (std::size_t c = 0; c < block_.target_runs.size(); ++c) {
      end += block_.target_runs[c].length;
      One::store(One::all(distances_[end - 1]), cells + c);
    }
    return cells;
  }

  HWY_INLINE void step_inside(const StageRun& source_run, std::int64_t row) {
    const std::int64_t at = source_run.letter / kPerCell<T> * kTileCells;
    const int lane = source_run.letter % kPerCell<T>;
    LaneCell* const firsts = block_.first_columns.cell(row, block_.target_tile * kTileSide) + at;
    open_segments<T>(firsts, store_last_columns(row), target_ + at);
    const T cont = *lanes_of<T>(&source_run.copy);
    T* HWY_RESTRICT distance = distances_;
    for (std::size_t c = 0; c < block_.target_runs.size(); ++c) {
      const T dup = *lanes_of<T>(&block_.target_runs[c].copy);
      const T mut = lanes_of<T>(to_letter_[c] + at)[lane];
      T open = lanes_of<T>(firsts + c)[lane];
      for (const T* const end = distance + block_.target_runs[c].length; distance < end;
           ++distance) {
        const T above = *distance;
        *distance = lower(open, above, cont);
        open = lower(lower(kInfiniteLane<T>, above, mut), open, dup);
      }
    }
    tick(width_ + kTileCells);
  }

  HWY_INLINE void end_run(int r, std::int64_t row) {
    const LaneCell* const lasts = store_last_columns(row);
    const auto infinite = One::all(kInfiniteLane<T>);
    for (std::int64_t at = 0; at < planes_ * kTileCells; at += kTileCells) {
      LaneCell* const firsts = block_.first_columns.cell(row, block_.target_tile * kTileSide) + at;
      open_segments<T>(firsts, lasts, target_ + at);
      std::int64_t column = 0;
      LaneCell* out = nullptr;
      for (std::size_t c = 0; c < block_.target_runs.size(); ++c) {
        const auto dup = One::load(&block_.target_runs[c].copy);
        const auto mut = One::load(to_letter_[c] + at);
        auto open = One::load(firsts + c);
        for (const std::int64_t end = column + block_.target_runs[c].length; column < end;
             ++column) {
          if (column % kTileSide == 0) {
            const std::int64_t tile = block_.column_tiles.begin + column / kTileSide;
            out = block_.last_rows.tile(block_.source_tile, tile) + at + r * kTileSide;
          }
          One::store(open, out++);
          open = One::relax(One::relax(infinite, One::all(distances_[column]), mut), open, dup);
        }
      }
      tick(width_ + kTileCells);
    }
  }

  const RunBlock& block_;
  std::int64_t planes_;
  std::int64_t width_;
  T* distances_;
  const LaneCell* target_;
  const LaneCell* to_letter_[kTileSide];  // what each letter costs to become that of a target run
};

template <typename T>
void finish_runs(const RunBlock& block) {
  RunRows<T>(block).run();
}

template <typename T>
void add_to_cell(LaneCell* cell, std::int64_t planes, const LaneCell& amount) {
  using One = OneCell<T>;
  for (; planes > 0; --planes, cell += kTileCells) {
    One::store(One::relax(One::all(kInfiniteLane<T>), One::load(cell), One::load(&amount)), cell);
  }
}

template <typename T>
void pick_lanes(const TileMatrix& in, std::span<const Letter> from, TileMatrix& out) {
  for (std::int64_t column = 0; column < out.tile_columns(); ++column) {
    for (std::int64_t row = 0; row <= column; ++row) {
      const auto lane_in = [](auto* tile, std::size_t lane) {
        return lanes_of<T>(tile + lane / kPerCell<T> * kTileCells) + lane % kPerCell<T>;
      };
      for (std::size_t lane = 0; lane < from.size(); ++lane) {
        const T* const source = lane_in(in.tile(row, column), from[lane]);
        T* const target = lane_in(out.tile(row, column), lane);
        for (int at = 0; at < kTileCells * kPerCell<T>; at += kPerCell<T>) target[at] = source[at];
      }
      tick(std::ssize(from) * kTileCells);
    }
  }
}

template <typename T>
constexpr EddcKernels kKernels{multiply<T>,    finish_growth<T>, finish_prefixes<T>,
                               finish_runs<T>, add_to_cell<T>,   pick_lanes<T>};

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
