// The vector loops of the blocked methods: the min-plus product of tile matrices, and the steps
// that finish a tile once the products have brought in every term from outside it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "core/eddc/tiles/tiles.hpp"
#include "core/edit/closed_costs.hpp"

namespace timewarp {

// out[rows, columns] = min(itself, left[rows, inner] (x) right[inner, columns]), plane by plane.
// A matrix with one plane takes part in every plane.
struct TileProduct {
  TileMatrix& out;
  const TileMatrix& left;
  const TileMatrix& right;
  TileRange rows;
  TileRange inner;
  TileRange columns;
  bool transpose_left = false;
};

// What a GrowthTable computes with. See growth_table.hpp for the three matrices.
struct GrowthState {
  TileMatrix grown;
  TileMatrix beside;
  TileMatrix fresh;
  bool additions_help;
  std::optional<LaneCell> uniform_change;  // in every lane, if all changes cost the same
  std::int64_t lanes;
  Vector<Letter> letters;  // the string, as lanes
  // Rows of `row_cells` cells, with a lane for each letter a.
  std::int64_t row_cells;
  CellArray to_letter;  // row b: a becomes b

  CellArray copy;
  CellArray add;
  CellArray scratch;  // two rows
};

// One tile of a PrefixTable, and the diagonal tiles of both first stages beside it.
struct PrefixTile {
  LaneCell* distances;
  LaneCell* open;
  const LaneCell* source;
  const LaneCell* target;
  std::int64_t planes;
};

// A run as the second stage of method runs sees it.
struct StageRun {
  Letter letter;
  std::int64_t length;
  LaneCell copy;  // cont or dup, in every lane
};

// Up to 8 runs of each series. See blocked.cpp for the four matrices.
struct RunBlock {
  TileMatrix& first_rows;
  TileMatrix& last_rows;
  TileMatrix& first_columns;
  TileMatrix& last_columns;
  const TileMatrix& source;
  const TileMatrix& target;
  std::span<const StageRun> source_runs;
  std::span<const StageRun> target_runs;
  std::int64_t source_tile;  // where the runs are, and then where their elements are
  std::int64_t target_tile;
  TileRange row_tiles;
  TileRange column_tiles;
  LaneCell* scratch;  // room for a value a column
};

struct EddcKernels {
  // `count` cells, in whole cache lines.
  void (*fill_infinite)(LaneCell* cells, std::int64_t count);
  void (*multiply)(const TileProduct& product);
  void (*finish_growth)(GrowthState& state, std::int64_t tile_row, std::int64_t tile_column);
  void (*finish_prefixes)(const PrefixTile& tile);
  void (*finish_runs)(const RunBlock& block);
  // Adds to the cell in each of `planes` planes.
  void (*add_to_cell)(LaneCell* cell, std::int64_t planes, const LaneCell& amount);
  // Lane l of `out` takes lane from[l] of `in`. Both are triangular.
  void (*pick_lanes)(const TileMatrix& in, std::span<const Letter> from, TileMatrix& out);
};

// The kernels for this CPU. They all give the same bits.
const EddcKernels& kernels_for(LaneFormat format);

}  // namespace timewarp
