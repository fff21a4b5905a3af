// Finishes a tile of the first stage. Highway includes this once for each target.
#if defined(TIMEWARP_EDDC_FIRST_STAGE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_EDDC_FIRST_STAGE_INL
#undef TIMEWARP_EDDC_FIRST_STAGE_INL
#else
#define TIMEWARP_EDDC_FIRST_STAGE_INL
#endif

#include <algorithm>

#include "core/eddc/tiles/cells-inl.hpp"
#include "core/eddc/tiles/kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

// Rows go upwards and cells to the right, so that both parts of every split are ready. `Simple` is
// the common case of one plane and no additions, where the loops around a cell would cost more than
// its arithmetic.
template <typename T, bool Simple>
class GrowthTile {
 public:
  HWY_INLINE GrowthTile(GrowthState& state, std::int64_t tile_row, std::int64_t tile_column)
      : state_(state),
        planes_(state.grown.planes()),
        additions_(state.additions_help),
        uniform_(state.uniform_change.has_value()),
        change_(state.uniform_change.value_or(LaneCell())),
        top_(tile_row * kTileSide),
        left_(tile_column * kTileSide),
        copy_(state.copy.data()),
        split_(state.scratch.data()),
        changed_(split_ + state.row_cells) {
    TileMatrix& beside = additions() ? state.beside : state.grown;
    TileMatrix& fresh = additions() ? state.fresh : state.grown;
    grown_ = state.grown.tile(tile_row, tile_column);
    beside_ = beside.tile(tile_row, tile_column);
    fresh_ = fresh.tile(tile_row, tile_column);
    grown_left_ = state.grown.tile(tile_row, tile_row);
    fresh_left_ = fresh.tile(tile_row, tile_row);
    grown_below_ = state.grown.tile(tile_column, tile_column);
    beside_below_ = beside.tile(tile_column, tile_column);
  }

  HWY_INLINE void run() {
    const auto columns =
        static_cast<int>(std::min<std::int64_t>(kTileSide, std::ssize(state_.letters) + 1 - left_));
    for (int r = kTileSide - 1; r >= 0; --r) {
      if (top_ != left_) take_splits_below(r);
      const int first = top_ == left_ ? r + 1 : 0;
      for (int c = first; c < columns; ++c) {
        LaneCell* const cell = grown_ + r * kTileSide + c;
        if (left_ + c == top_ + r + 1) {
          store(state_.to_letter.data() + state_.letters[top_ + r] * state_.row_cells, cell);
        } else if (uniform_) {
          change_uniformly(take_splits_left(r, first, c), cell);
        } else {
          take_splits_left(r, first, c);
          change_by_table(cell);
        }
        if (additions()) store_additions(r * kTileSide + c);
      }
      tick(planes() * (uniform_ ? kTileCells : kTileCells + state_.lanes));
    }
  }

 private:
  using One = OneCell<T>;
  using Wide = WideCells<T>;

  [[nodiscard]] HWY_INLINE std::int64_t planes() const { return Simple ? 1 : planes_; }
  [[nodiscard]] HWY_INLINE bool additions() const { return !Simple && additions_; }

  // The splits whose second part starts further down in this tile.
  HWY_INLINE void take_splits_below(int r) {
    const int row = r * kTileSide;
    for (std::int64_t at = 0; at < planes() * kTileCells; at += kTileCells) {
      TileRow<T> best(grown_ + at + row);
      best.relax(grown_left_ + at + row, 1, beside_ + at, r + 1, kTileSide);
      if (additions()) best.relax(fresh_left_ + row, 1, grown_ + at, r + 1, kTileSide);
      best.store(grown_ + at + row);
    }
  }

  // The splits whose first part ends further left in this tile. Leaves the best split of all in
  // split_, and returns the minimum of its planes.
  HWY_INLINE typename One::V take_splits_left(int r, int first, int c) {
    const int row = r * kTileSide;
    const auto infinite = One::all(kInfiniteLane<T>);
    auto lowest = infinite;
    for (std::int64_t plane = 0; plane < planes(); ++plane) {
      const std::int64_t at = plane * kTileCells;
      auto best = One::load(grown_ + at + row + c);
      for (int h = first; h < c; ++h) {
        best = One::relax(best, One::load(grown_ + at + row + h),
                          One::load(beside_below_ + at + h * kTileSide + c));
      }
      for (int h = first; additions() && h < c; ++h) {
        best = One::relax(best, One::load(fresh_ + row + h),
                          One::load(grown_below_ + at + h * kTileSide + c));
      }
      // `beside` has the cost of the copy already; `grown` in its place has not.
      if (!additions()) best = One::relax(infinite, best, One::load(copy_ + plane));
      One::store(best, split_ + plane);
      lowest = Simple ? best : One::min(lowest, best);
    }
    return lowest;
  }

  // Lanes that hold no letter become finite here, but never lower than those that do.
  HWY_INLINE void change_uniformly(typename One::V lowest, LaneCell* cell) {
    const auto best = One::lowest(lowest);
    for (std::int64_t plane = 0; plane < planes(); ++plane) {
      One::store(One::relax(One::load(split_ + plane), best, One::load(&change_)),
                 cell + plane * kTileCells);
    }
  }

  HWY_INLINE void change_by_table(LaneCell* cell) {
    const std::int64_t lanes = state_.lanes;
    const std::int64_t row_cells = state_.row_cells;
    for (std::int64_t plane = 0; plane < planes(); plane += Wide::kCount) {
      auto best = Wide::all(kInfiniteLane<T>);
      const LaneCell* row = state_.to_letter.data() + plane;
      for (std::int64_t b = 0; b < lanes; ++b, row += row_cells) {
        best = Wide::relax(best, Wide::all(lanes_of<T>(split_)[b]), Wide::load(row));
      }
      Wide::store(best, changed_ + plane);
    }
    store(changed_, cell);
  }

  HWY_INLINE void store(const LaneCell* lanes, LaneCell* cell) {
    for (std::int64_t plane = 0; plane < planes(); ++plane) {
      One::store(One::load(lanes + plane), cell + plane * kTileCells);
    }
  }

  HWY_INLINE void store_additions(int cell) {
    const LaneCell* const add = state_.add.data();
    auto fresh = One::all(kInfiniteLane<T>);
    for (std::int64_t plane = 0; plane < planes(); ++plane) {
      fresh =
          One::relax(fresh, One::load(add + plane), One::load(grown_ + plane * kTileCells + cell));
    }
    fresh = One::lowest(fresh);
    One::store(fresh, fresh_ + cell);
    for (std::int64_t plane = 0; plane < planes(); ++plane) {
      const std::int64_t at = plane * kTileCells + cell;
      One::store(One::relax(fresh, One::load(copy_ + plane), One::load(grown_ + at)), beside_ + at);
    }
  }

  const GrowthState& state_;
  std::int64_t planes_;
  bool additions_;
  bool uniform_;
  LaneCell change_;
  std::int64_t top_;
  std::int64_t left_;
  const LaneCell* copy_;
  LaneCell* split_;
  LaneCell* changed_;
  // This tile of each matrix, and the diagonal tiles to its left and below it.
  LaneCell* grown_;
  LaneCell* beside_;
  LaneCell* fresh_;
  const LaneCell* grown_left_;
  const LaneCell* fresh_left_;
  const LaneCell* grown_below_;
  const LaneCell* beside_below_;
};

template <typename T>
void finish_growth(GrowthState& state, std::int64_t tile_row, std::int64_t tile_column) {
  if constexpr (sizeof(T) == 2) {
    if (state.grown.planes() == 1 && !state.additions_help) {
      return GrowthTile<T, true>(state, tile_row, tile_column).run();
    }
  }
  GrowthTile<T, false>(state, tile_row, tile_column).run();
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
