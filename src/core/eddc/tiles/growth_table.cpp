#include "core/eddc/tiles/growth_table.hpp"

#include <numeric>

namespace timewarp {
namespace {

constexpr TileMatrix::Shape kTriangle = TileMatrix::Shape::triangular;

std::int64_t row_cells_for(LaneFormat format, std::int64_t lanes) {
  constexpr int kLine = CellArray::kPerLine;
  return (format.planes_for(lanes) + kLine - 1) / kLine * kLine;
}

GrowthState empty_growth(const ClosedCosts& model, Side side, std::span<const Letter> lanes,
                         LaneFormat format) {
  const std::int64_t count = std::ssize(lanes);
  const std::int64_t planes = format.planes_for(count);
  const std::int64_t row_cells = row_cells_for(format, count);
  GrowthState state{.grown = {format, kTriangle, planes},
                    .beside = {format, kTriangle, planes},
                    .fresh = {format, kTriangle, 1},
                    .additions_help = model.additions_help[static_cast<int>(side)],
                    .uniform_change = std::nullopt,
                    .lanes = count,
                    .letters = {},
                    .row_cells = row_cells,
                    .to_letter = {format, count * row_cells},

                    .copy = {format, row_cells},
                    .add = {format, row_cells},
                    .scratch = {format, 2 * row_cells}};
  if (model.uniform_mut) state.uniform_change = format.repeated(*model.uniform_mut);
  const LetterCosts& costs = model.closed;
  for (std::int64_t b = 0; b < count; ++b) {
    format.set(state.copy.data(), b, costs.copy(side, lanes[b]), 1);
    format.set(state.add.data(), b, costs.add(side, lanes[b]), 1);
    for (std::int64_t a = 0; a < count; ++a) {
      format.set(state.to_letter.data() + b * row_cells, a, costs.change(side, lanes[a], lanes[b]),
                 1);
    }
    tick(4 * count);
  }
  return state;
}

}  // namespace

GrowthTable::GrowthTable(const ClosedCosts& model, Side side, std::span<const Letter> lanes,
                         LaneFormat format)
    : state_(empty_growth(model, side, lanes, format)), kernels_(&kernels_for(format)) {}

double GrowthTable::bytes_for(const ClosedCosts& model, Side side, std::int64_t lanes,
                              LaneFormat format, std::int64_t length) {
  const std::int64_t planes = format.planes_for(lanes);
  const std::int64_t tiles = tiles_for(length + 1);
  const bool additions = model.additions_help[static_cast<int>(side)];
  return TileMatrix::bytes_for(kTriangle, additions ? 2 * planes + 1 : planes, tiles, tiles) +
         static_cast<double>((lanes + 8) * row_cells_for(format, lanes)) * sizeof(LaneCell);
}

std::int64_t GrowthTable::bytes() const {
  return state_.grown.bytes() + state_.beside.bytes() + state_.fresh.bytes() +
         state_.to_letter.bytes() + state_.copy.bytes() + state_.add.bytes() +
         state_.scratch.bytes() +
         static_cast<std::int64_t>(state_.letters.capacity() * sizeof(Letter));
}

// The last column of tiles may be partly done. Doing it again is harmless: a finished cell is one
// more candidate for its own minimum.
void GrowthTable::append(std::span<const Letter> letters) {
  const std::int64_t done = (length() + 1) / kTileSide;
  state_.letters.insert(state_.letters.end(), letters.begin(), letters.end());
  const std::int64_t tiles = tiles_for(length() + 1);
  state_.grown.reserve(tiles, tiles);
  if (state_.additions_help) {
    state_.beside.reserve(tiles, tiles);
    state_.fresh.reserve(tiles, tiles);
  }
  if (done == tiles) return;
  fill_triangle({done, tiles});
  if (done > 0) fill_block({0, done}, {done, tiles});
}

void GrowthTable::truncate(std::int64_t length) {
  state_.letters.resize(length);
  for (TileMatrix* matrix : {&state_.grown, &state_.beside, &state_.fresh})
    matrix->keep_only(length + 1, length + 1);
}

void GrowthTable::fill_triangle(TileRange range) {
  if (range.size() == 1) return kernels_->finish_growth(state_, range.begin, range.begin);
  fill_triangle(range.first_half());
  fill_triangle(range.second_half());
  fill_block(range.first_half(), range.second_half());
}

void GrowthTable::fill_block(TileRange rows, TileRange columns) {
  if (rows.size() == 1 && columns.size() == 1) {
    kernels_->finish_growth(state_, rows.begin, columns.begin);
  } else if (columns.size() >= rows.size()) {
    fill_block(rows, columns.first_half());
    add_splits(rows, columns.first_half(), columns.second_half());
    fill_block(rows, columns.second_half());
  } else {
    fill_block(rows.second_half(), columns);
    add_splits(rows.first_half(), rows.second_half(), columns);
    fill_block(rows.first_half(), columns);
  }
}

void GrowthTable::add_splits(TileRange rows, TileRange splits, TileRange columns) {
  TileMatrix& grown = state_.grown;
  if (state_.additions_help) {
    kernels_->multiply({grown, grown, state_.beside, rows, splits, columns});
    kernels_->multiply({grown, state_.fresh, grown, rows, splits, columns});
  } else {
    kernels_->multiply({grown, grown, grown, rows, splits, columns});
  }
}

Vector<Letter> all_letters(const Alphabet& alphabet) {
  Vector<Letter> letters = filled<Letter>(alphabet.size(), 0);
  std::iota(letters.begin(), letters.end(), 0);
  return letters;
}

double growth_from_nothing(const Alphabet& alphabet, Side side, const TileMatrix& grown,
                           std::int64_t length) {
  if (length == 0) return 0;
  double best = kInfinity;
  for (Letter a = 0; a < alphabet.size(); ++a) {
    best = std::min(best, alphabet.costs().add(side, a) + grown.at(0, length, a));
  }
  return best;
}

double growth_bound(const LetterCosts& costs, Side side, std::span<const LetterRun> runs,
                    std::optional<Letter> previous) {
  double sum = 0;
  for (const LetterRun& run : runs) {
    double first = costs.add(side, run.letter);
    if (previous) {
      first =
          std::min(first, costs.copy(side, *previous) + costs.change(side, *previous, run.letter));
    }
    sum += first + static_cast<double>(run.length - 1) * costs.copy(side, run.letter);
    previous = run.letter;
    tick(4);
  }
  return sum;
}

}  // namespace timewarp
