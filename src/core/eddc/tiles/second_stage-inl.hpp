// Finishes a tile, or a block of runs, of the second stage. Highway includes this once for each
// target.
#if defined(TIMEWARP_EDDC_SECOND_STAGE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_EDDC_SECOND_STAGE_INL
#undef TIMEWARP_EDDC_SECOND_STAGE_INL
#else
#define TIMEWARP_EDDC_SECOND_STAGE_INL
#endif

#include <algorithm>

#include "core/eddc/tiles/cells-inl.hpp"
#include "core/eddc/tiles/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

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

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
