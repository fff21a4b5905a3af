// Arithmetic on cells, one at a time or a vector of them. Highway includes this once for each
// target.
#if defined(TIMEWARP_EDDC_CELLS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_EDDC_CELLS_INL
#undef TIMEWARP_EDDC_CELLS_INL
#else
#define TIMEWARP_EDDC_CELLS_INL
#endif

#include <hwy/highway.h>

#include <cstring>
#include <limits>

#include "core/eddc/tiles/tiles.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
HWY_INLINE T* lanes_of(LaneCell* cell) {
  return reinterpret_cast<T*>(cell);
}
template <typename T>
HWY_INLINE const T* lanes_of(const LaneCell* cell) {
  return reinterpret_cast<const T*>(cell);
}

template <typename T>
inline constexpr int kPerCell = sizeof(LaneCell) / sizeof(T);

template <typename T>
inline constexpr T kInfiniteLane = std::numeric_limits<T>::has_infinity
                                       ? std::numeric_limits<T>::infinity()
                                       : std::numeric_limits<T>::max() / 2;

// Vectors of as many cells as fit in `Bytes` and in a register.
#if HWY_TARGET != HWY_SCALAR
template <typename T, int Bytes>
struct Cells {
  using Tag = hn::CappedTag<T, Bytes / sizeof(T)>;
  using V = hn::Vec<Tag>;
  static constexpr int kCount = static_cast<int>(hn::MaxLanes(Tag())) / kPerCell<T>;

  static HWY_INLINE V load(const LaneCell* cells) { return hn::Load(Tag(), lanes_of<T>(cells)); }
  static HWY_INLINE V repeat(const LaneCell* cell) {
    return hn::LoadDup128(Tag(), lanes_of<T>(cell));
  }
  static HWY_INLINE V all(T value) { return hn::Set(Tag(), value); }
  static HWY_INLINE void store(V v, LaneCell* cells) { hn::Store(v, Tag(), lanes_of<T>(cells)); }
  static HWY_INLINE V min(V a, V b) { return hn::Min(a, b); }
  static HWY_INLINE V relax(V best, V a, V b) { return hn::Min(best, hn::Add(a, b)); }

  // Every lane takes the lowest value of its cell.
  static HWY_INLINE V lowest(V v) {
    v = min(v, hn::CombineShiftRightBytes<8>(Tag(), v, v));
    if constexpr (sizeof(T) <= 4) v = min(v, hn::CombineShiftRightBytes<4>(Tag(), v, v));
    if constexpr (sizeof(T) <= 2) v = min(v, hn::CombineShiftRightBytes<2>(Tag(), v, v));
    return v;
  }
};
#else
// Highway's scalar target has one lane, which cannot hold a cell. The compiler's own vectors can.
template <typename T, int Bytes>
struct Cells {
  using V [[gnu::vector_size(sizeof(LaneCell))]] = T;
  static constexpr int kCount = 1;

  static HWY_INLINE V load(const LaneCell* cells) {
    V v;
    std::memcpy(&v, cells, sizeof v);
    return v;
  }
  static HWY_INLINE V repeat(const LaneCell* cell) { return load(cell); }
  static HWY_INLINE V all(T value) { return V{} + value; }
  static HWY_INLINE void store(V v, LaneCell* cells) { std::memcpy(cells, &v, sizeof v); }
  static HWY_INLINE V min(V a, V b) { return a < b ? a : b; }
  static HWY_INLINE V relax(V best, V a, V b) { return min(best, a + b); }

  static HWY_INLINE V lowest(V v) {
    T value = v[0];
    for (int lane = 1; lane < kPerCell<T>; ++lane) value = v[lane] < value ? v[lane] : value;
    return all(value);
  }
};
#endif

template <typename T>
using OneCell = Cells<T, sizeof(LaneCell)>;
template <typename T>
using WideCells = Cells<T, CellArray::kPerLine * sizeof(LaneCell)>;

// One row of a tile, held in registers.
template <typename T>
class TileRow {
 public:
  HWY_INLINE explicit TileRow(const LaneCell* row) {
    for (int v = 0; v < kVectors; ++v) best_[v] = Wide::load(row + v * Wide::kCount);
  }

  // Takes in left[h * step] + row h of the tile `right`, for h from `begin` to before `end`.
  HWY_INLINE void relax(const LaneCell* left, int step, const LaneCell* right, int begin, int end) {
    for (int h = begin; h < end; ++h) {
      const auto a = Wide::repeat(left + h * step);
      for (int v = 0; v < kVectors; ++v) {
        best_[v] = Wide::relax(best_[v], a, Wide::load(right + h * kTileSide + v * Wide::kCount));
      }
    }
  }

  HWY_INLINE void take_lowest_lanes() {
    for (int v = 0; v < kVectors; ++v) best_[v] = Wide::lowest(best_[v]);
  }

  HWY_INLINE void store(LaneCell* row) const {
    for (int v = 0; v < kVectors; ++v) Wide::store(best_[v], row + v * Wide::kCount);
  }

 private:
  using Wide = WideCells<T>;
  static constexpr int kVectors = kTileSide / Wide::kCount;

  typename Wide::V best_[kVectors];
};

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
