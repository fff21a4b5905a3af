#include "core/eddc/tiles/prefix_table.hpp"

namespace timewarp {
namespace {

struct PrefixStage {
  const EddcKernels& kernels;
  const TileMatrix& source;
  const TileMatrix& target;
  TileMatrix& distances;
  TileMatrix& open;

  void finish(std::int64_t row, std::int64_t column) {
    kernels.finish_prefixes({distances.tile(row, column), open.tile(row, column),
                             source.tile(row, row), target.tile(column, column), open.planes()});
  }
  void carry_right(TileRange rows, TileRange from, TileRange to) {
    kernels.multiply({open, distances, target, rows, from, to});
  }
  void carry_down(TileRange from, TileRange to, TileRange columns) {
    kernels.multiply({distances, source, open, to, from, columns, true});
  }
};

}  // namespace

PrefixTable::PrefixTable(LaneFormat format, std::int64_t lanes)
    : distances_(format, TileMatrix::Shape::full, 1),
      open_(format, TileMatrix::Shape::full, format.planes_for(lanes)) {}

double PrefixTable::bytes_for(LaneFormat format, std::int64_t lanes, std::int64_t m,
                              std::int64_t n) {
  return TileMatrix::bytes_for(TileMatrix::Shape::full, format.planes_for(lanes) + 1,
                               tiles_for(m + 1), tiles_for(n + 1));
}

void PrefixTable::truncate(std::int64_t m, std::int64_t n) {
  rows_ = m + 1;
  columns_ = n + 1;
  distances_.keep_only(rows_, columns_);
  open_.keep_only(rows_, columns_);
}

// As in the first stage, tiles that were partly done are done again.
void PrefixTable::extend(const TileMatrix& source, std::int64_t m, const TileMatrix& target,
                         std::int64_t n) {
  const std::int64_t height = tiles_for(m + 1);
  const std::int64_t width = tiles_for(n + 1);
  distances_.reserve(height, width);
  open_.reserve(height, width);
  *distances_.cell(0, 0) = distances_.format().repeated(0);
  PrefixStage stage{kernels_for(open_.format()), source, target, distances_, open_};
  const TileRange kept_rows{0, rows_ == m + 1 ? height : rows_ / kTileSide};
  if (columns_ < n + 1 && kept_rows.size() > 0) {
    const TileRange added{columns_ / kTileSide, width};
    stage.carry_right(kept_rows, {0, added.begin}, added);
    fill_by_halves(stage, kept_rows, added);
  }
  if (kept_rows.end < height) {
    const TileRange added{kept_rows.end, height};
    stage.carry_down(kept_rows, added, {0, width});
    fill_by_halves(stage, added, {0, width});
  }
  rows_ = m + 1;
  columns_ = n + 1;
}

}  // namespace timewarp
