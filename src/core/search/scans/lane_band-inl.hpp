// One band of rows of the integer kernel (see lane_scan.cpp). Highway includes this once for each
// target.
#if defined(TIMEWARP_SEARCH_LANE_BAND_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TIMEWARP_SEARCH_LANE_BAND_INL
#undef TIMEWARP_SEARCH_LANE_BAND_INL
#else
#define TIMEWARP_SEARCH_LANE_BAND_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <limits>

#include "core/search/scans/lane_costs.hpp"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
class LaneBand {
 public:
  using Tag = hn::ScalableTag<T>;
  static constexpr int kLanes = static_cast<int>(hn::MaxLanes(Tag()));
  // Two vectors hide the latency of the shift. More would mostly compute dead cells.
  static constexpr int kDepth = kLanes == 64 ? 2 : 4;
  static constexpr int kHeight = kDepth * kLanes;
  // Steps between checks for live cells.
  static constexpr std::int64_t kBlock = 64;
  static constexpr T kDead = std::numeric_limits<T>::max();

  struct Pass {
    const LaneCosts* costs;
    // The first array of codes, from kHeight columns before that of the first row's first step.
    const T* codes;
    std::int64_t phase_size;
    // In: the cell above the first row, for each step. Out: the last row before each step.
    T* edge;
    std::int64_t steps;  // a multiple of kBlock
    T limit;
  };

  void set_row(std::int64_t row, T code, const LaneCosts& costs) {
    if (costs.rule != CellCost::Rule::table) {
      rows_[0][slot_of(row)] = code;
      return;
    }
    for (int table = 0; table < LaneCosts::kTables; ++table) {
      rows_[table][slot_of(row)] =
          static_cast<T>(LaneCosts::kAbsent << 8 | costs.starts[table][code]);
    }
  }

  // The rows below this one are padding.
  void end_at(std::int64_t row) { last_slot_ = slot_of(row); }

  [[nodiscard]] bool lives() const { return lives_; }
  void clear() { lives_ = false; }

  // Says whether it left a live cell in the edge.
  bool run(const Pass& pass) {
    using Rule = CellCost::Rule;
    if constexpr (sizeof(T) == 2) {
      if (pass.costs->rule == Rule::squared) return run_blocks<Rule::squared>(pass);
      if (pass.costs->rule == Rule::absolute) return run_blocks<Rule::absolute>(pass);
    }
    if (pass.costs->rule == Rule::table) return run_blocks<Rule::table>(pass);
    return run_blocks<Rule::mismatch>(pass);
  }

 private:
  using Lanes = hn::Vec<Tag>;
  using Quads = hn::Repartition<std::uint64_t, Tag>;
  static constexpr int kUnrolled = 4;
  static constexpr Tag kTag{};
  static constexpr int kQuads = kLanes * sizeof(T) / 8;

  static constexpr int slot_of(std::int64_t row) {
    return static_cast<int>(row % kDepth * kLanes + (kLanes - 1 - row / kDepth));
  }

  template <typename Wide>
  static HWY_INLINE auto first_block(Wide lanes) {
    if constexpr (sizeof lanes == 16) {
      return lanes;
    } else {
      return first_block(hn::LowerHalf(hn::Half<hn::DFromV<Wide>>(), lanes));
    }
  }

  static HWY_INLINE bool any_within(Lanes cells, Lanes limit) {
    return !hn::AllFalse(kTag, hn::Eq(hn::Min(cells, limit), cells));
  }

  static HWY_INLINE bool block_lives(const T* cells, Lanes limit) {
    Lanes lowest = hn::LoadU(kTag, cells);
    for (int at = kLanes; at < kBlock; at += kLanes) {
      lowest = hn::Min(lowest, hn::LoadU(kTag, cells + at));
    }
    return any_within(lowest, limit);
  }

  template <CellCost::Rule Rule>
  static HWY_INLINE Lanes add_cost(Lanes best, Lanes row, Lanes second_row, Lanes column,
                                   const Lanes* tables) {
    if constexpr (Rule == CellCost::Rule::mismatch) {
      return hn::IfThenElse(hn::Ne(row, column), hn::SaturatedAdd(best, hn::Set(kTag, 1)), best);
    } else if constexpr (Rule == CellCost::Rule::table) {
      return hn::SaturatedAdd(
          best, hn::Or(hn::TableLookupBytesOr0(tables[0], hn::Add(row, column)),
                       hn::TableLookupBytesOr0(tables[1], hn::Add(second_row, column))));
    } else {
      const Lanes gap = hn::Or(hn::SaturatedSub(row, column), hn::SaturatedSub(column, row));
      if constexpr (Rule == CellCost::Rule::absolute) return hn::SaturatedAdd(best, gap);
      const Lanes clamped = hn::Min(gap, hn::Set(kTag, 255));
      return hn::SaturatedAdd(best, hn::Mul(clamped, clamped));
    }
  }

  template <CellCost::Rule Rule>
  HWY_NOINLINE bool run_blocks(const Pass pass) {
    const hn::Repartition<std::uint8_t, Tag> bytes;
    const Lanes tables[] = {hn::BitCast(kTag, hn::LoadDup128(bytes, pass.costs->tables[0].data())),
                            hn::BitCast(kTag, hn::LoadDup128(bytes, pass.costs->tables[1].data()))};
    std::uint64_t from[kQuads];
    for (int quad = 0; quad < kQuads; ++quad) from[quad] = (quad + 2) % kQuads;
    const auto next_block = hn::SetTableIndices(Quads(), from);
    const auto inner_blocks = hn::FirstN(Quads(), kQuads - 2);
    const Lanes limit = hn::Set(kTag, pass.limit);
    const int last_slot = last_slot_;
    Lanes rows[kDepth];
    Lanes second_rows[kDepth];
    Lanes cells[kDepth];
    Lanes diagonal[kDepth];
    for (int k = 0; k < kDepth; ++k) {
      rows[k] = hn::LoadU(kTag, rows_[0] + k * kLanes);
      second_rows[k] = hn::LoadU(kTag, rows_[1] + k * kLanes);
      cells[k] = lives_ ? hn::LoadU(kTag, cells_ + k * kLanes) : hn::Set(kTag, kDead);
      diagonal[k] = lives_ ? hn::LoadU(kTag, diagonal_ + k * kLanes) : hn::Set(kTag, kDead);
    }

    bool lives = lives_;
    bool edge_lives = false;
    std::int64_t blocks = 0;
    for (std::int64_t block = 0; block < pass.steps; block += kBlock) {
      T* const edge = pass.edge + block;
      if (!lives && !block_lives(edge, limit)) continue;
      const T* codes = pass.codes + block / kDepth;
      Lanes columns[kDepth];
      for (int k = 0; k < kDepth; ++k) {
        columns[k] = hn::LoadU(kTag, codes + (kDepth - 1 - k) * pass.phase_size);
      }
      HWY_ALIGN T leaving[kBlock + kLanes];
      for (std::int64_t first = 0; first < kBlock; first += kUnrolled) {
#pragma GCC unroll 4
        for (int step = 0; step < kUnrolled; ++step) {
          const Lanes lowest_rows = cells[kDepth - 1];
          const auto blocks_above = hn::IfThenElse(
              inner_blocks, hn::TableLookupLanes(hn::BitCast(Quads(), lowest_rows), next_block),
              hn::BitCast(Quads(), hn::LoadDup128(kTag, edge + first + step)));
          const Lanes entering = hn::CombineShiftRightBytes<sizeof(T)>(
              kTag, hn::BitCast(kTag, blocks_above), lowest_rows);
          if (last_slot == slot_of(kHeight - 1)) {
            // The last row is lane 0, and later steps overwrite the rest.
            hn::StoreU(first_block(lowest_rows), hn::Full128<T>(), leaving + first + step);
          } else {
            HWY_ALIGN T slots[kHeight];
            for (int k = 0; k < kDepth; ++k) hn::Store(cells[k], kTag, slots + k * kLanes);
            leaving[first + step] = slots[last_slot];
          }
          const T* const newest = codes + step % kDepth * pass.phase_size + step / kDepth + 1;
#pragma GCC unroll 4
          for (int k = kDepth - 1; k >= 0; --k) {
            const Lanes above = k == 0 ? entering : cells[k - 1];
            columns[k] = k == 0 ? hn::LoadU(kTag, newest) : columns[k - 1];
            const Lanes best = hn::Min(hn::Min(diagonal[k], cells[k]), above);
            cells[k] = add_cost<Rule>(best, rows[k], second_rows[k], columns[k], tables);
            diagonal[k] = above;
          }
        }
        codes += kUnrolled / kDepth;
      }
      std::copy_n(leaving, kBlock, edge);
      Lanes lowest = hn::Min(cells[0], diagonal[0]);
      for (int k = 1; k < kDepth; ++k) lowest = hn::Min(lowest, hn::Min(cells[k], diagonal[k]));
      lives = any_within(lowest, limit);
      ++blocks;
    }
    for (std::int64_t block = 0; block < pass.steps && !edge_lives; block += kBlock) {
      edge_lives = block_lives(pass.edge + block, limit);
    }

    for (int k = 0; k < kDepth; ++k) {
      hn::StoreU(cells[k], kTag, cells_ + k * kLanes);
      hn::StoreU(diagonal[k], kTag, diagonal_ + k * kLanes);
    }
    lives_ = lives;
    tick(blocks * kBlock * kHeight / 8);
    return edge_lives;
  }

  // A table needs one start a look-up register; the other rules use only the first array.
  T rows_[LaneCosts::kTables][kHeight] = {};
  T cells_[kHeight] = {};
  T diagonal_[kHeight] = {};
  int last_slot_ = slot_of(kHeight - 1);
  bool lives_ = false;  // if not, cells_ and diagonal_ mean nothing
};

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
