#include "core/eddc/tiles/blocked.hpp"

#include "core/eddc/tiles/prefix_table.hpp"
#include "core/edit/edit_distance.hpp"

namespace timewarp {
namespace {

constexpr TileMatrix::Shape kFull = TileMatrix::Shape::full;

LaneFormat format_for(const Alphabet& alphabet, StageString source, StageString target) {
  return LaneFormat::holding(growth_bound(alphabet.costs(), Side::source, source) +
                                 growth_bound(alphabet.costs(), Side::target, target),
                             alphabet.model().whole);
}

// Refuses a call that needs too much, and otherwise says how much is left for the cache.
double spare_after(double bytes, std::string_view method, std::string_view advice) {
  require_memory(bytes, method, advice);
  return (static_cast<double>(memory_available()) - bytes) / 2;
}

// The distance for strings of m and n runs of length 1, one of which is empty.
double sum_with_empty(const Alphabet& alphabet, const FirstStages& stages, std::int64_t m,
                      std::int64_t n) {
  return growth_from_nothing(alphabet, Side::source, *stages.source, m) +
         growth_from_nothing(alphabet, Side::target, *stages.target, n);
}

LetterRuns single_letters(StageString runs) {
  LetterRuns letters;
  letters.reserve(length_of(runs));
  for (const LetterRun& run : runs) {
    letters.insert(letters.end(), run.length, {run.letter, 1});
    tick(run.length);
  }
  return letters;
}

// One side of the second stage by runs. Run 0 stands for the empty prefix. Runs go 8 to a tile, and
// the elements of those 8 start on a tile of their own.
struct RunAxis {
  RunAxis(const LetterCosts& costs, Side side, StageString string, LaneFormat format)
      : element_tiles(element_tiles_of(string)) {
    runs.reserve(string.size() + 1);
    runs.push_back({0, 1, format.repeated(kInfinity)});
    for (const LetterRun& run : string) {
      runs.push_back({run.letter, run.length, format.repeated(costs.copy(side, run.letter))});
      tick(16);
    }
    last_element = element_tiles[run_tiles() - 1] * kTileSide - 1;
    for (const StageRun& run : runs_in(run_tiles() - 1)) last_element += run.length;
  }

  // Where the elements of each tile of runs start, and where the last end.
  static Vector<std::int64_t> element_tiles_of(StageString string) {
    Vector<std::int64_t> starts{0};
    std::int64_t length = 1;
    for (std::int64_t run = 1; run <= std::ssize(string); ++run) {
      if (run % kTileSide == 0)
        starts.push_back(starts.back() + tiles_for(std::exchange(length, 0)));
      length += string[run - 1].length;
      tick();
    }
    starts.push_back(starts.back() + tiles_for(length));
    return starts;
  }

  [[nodiscard]] std::int64_t run_tiles() const { return tiles_for(std::ssize(runs)); }
  [[nodiscard]] std::span<const StageRun> runs_in(std::int64_t tile) const {
    const auto rest = std::span(runs).subspan(tile * kTileSide);
    return rest.first(std::min<std::size_t>(rest.size(), kTileSide));
  }
  [[nodiscard]] TileRange elements_of(TileRange tiles) const {
    return {element_tiles[tiles.begin], element_tiles[tiles.end]};
  }

  Vector<StageRun> runs;
  Vector<std::int64_t> element_tiles;
  std::int64_t last_element = 0;
};

// Of the two matrices of a PrefixTable it keeps only the borders of runs:
//
//   first_rows     distances on the first row of each source run, a product of last_rows
//   last_rows      open on the last row of each source run
//   first_columns  open in the first column of each target run, a product of last_columns
//   last_columns   distances in the last column of each target run
//
// Every other entry follows from its neighbour (Equations 21 and 25), inside the kernel.
class RunStage {
 public:
  RunStage(const FirstStages& stages, const RunAxis& rows, const RunAxis& columns)
      : format_(stages.source->format()),
        kernels_(kernels_for(format_)),
        stages_(stages),
        rows_(rows),
        columns_(columns),
        first_rows_(format_, kFull, 1, rows.run_tiles(), columns.element_tiles.back()),
        last_rows_(format_, kFull, stages.source->planes(), rows.run_tiles(),
                   columns.element_tiles.back()),
        first_columns_(format_, kFull, stages.source->planes(), rows.element_tiles.back(),
                       columns.run_tiles()),
        last_columns_(format_, kFull, 1, rows.element_tiles.back(), columns.run_tiles()),
        scratch_(format_, format_.planes_for(columns.element_tiles.back() * kTileSide)) {}

  static double bytes_for(LaneFormat format, Letter letters, StageString source,
                          StageString target) {
    const std::int64_t planes = format.planes_for(letters) + 1;
    const std::int64_t height = RunAxis::element_tiles_of(source).back();
    const std::int64_t width = RunAxis::element_tiles_of(target).back();
    return TileMatrix::bytes_for(kFull, planes, tiles_for(std::ssize(source) + 1), width) +
           TileMatrix::bytes_for(kFull, planes, height, tiles_for(std::ssize(target) + 1)) +
           static_cast<double>(width) * kTileSide * sizeof(double);
  }

  double distance() {
    *first_rows_.cell(0, 0) = format_.repeated(0);
    fill_by_halves(*this, {0, rows_.run_tiles()}, {0, columns_.run_tiles()});
    return last_columns_.at(rows_.last_element, std::ssize(columns_.runs) - 1, 0);
  }

  void finish(std::int64_t row, std::int64_t column) {
    kernels_.finish_runs({first_rows_, last_rows_, first_columns_, last_columns_, *stages_.source,
                          *stages_.target, rows_.runs_in(row), columns_.runs_in(column), row,
                          column, rows_.elements_of({row, row + 1}),
                          columns_.elements_of({column, column + 1}), scratch_.data()});
  }
  void carry_right(TileRange rows, TileRange from, TileRange to) {
    kernels_.multiply(
        {first_columns_, last_columns_, *stages_.target, rows_.elements_of(rows), from, to});
  }
  void carry_down(TileRange from, TileRange to, TileRange columns) {
    kernels_.multiply(
        {first_rows_, *stages_.source, last_rows_, to, from, columns_.elements_of(columns), true});
  }

 private:
  LaneFormat format_;
  const EddcKernels& kernels_;
  const FirstStages& stages_;
  const RunAxis& rows_;
  const RunAxis& columns_;
  TileMatrix first_rows_;
  TileMatrix last_rows_;
  TileMatrix first_columns_;
  TileMatrix last_columns_;
  CellArray scratch_;
};

}  // namespace

double matrix_sum(const Alphabet& alphabet, StageString source, StageString target,
                  FirstStageCache& cache) {
  const std::int64_t m = length_of(source);
  const std::int64_t n = length_of(target);
  const auto bytes_in = [&](LaneFormat lanes) {
    return FirstStageCache::peak_bytes(alphabet, lanes, source, m, target, n,
                                       PrefixTable::bytes_for(lanes, alphabet.size(), m, n));
  };
  // Plain edit distance is a closer bound, and costs little beside the products that it may halve.
  const LaneFormat narrowest = LaneFormat::holding(0, alphabet.model().whole);
  LaneFormat format = format_for(alphabet, source, target);
  if (format != narrowest && bytes_in(narrowest) <= static_cast<double>(memory_available())) {
    const double plain =
        edit_sum(alphabet, {source.begin(), source.end()}, {target.begin(), target.end()});
    const LaneFormat closer = LaneFormat::holding(plain, true);
    if (closer.per_cell() > format.per_cell()) format = closer;
  }
  const double spare =
      spare_after(bytes_in(format), "method matrix",
                  "Compare shorter series, or use costs that method runs accepts.");
  const FirstStages stages =
      cache.get(alphabet, format, single_letters(source), single_letters(target), spare);
  if (m == 0 || n == 0) return sum_with_empty(alphabet, stages, m, n);
  PrefixTable prefixes(format, alphabet.size());
  prefixes.extend(*stages.source, m, *stages.target, n);
  return prefixes.distance(m, n);
}

double eddc_runs_sum(const Alphabet& alphabet, LetterRuns source, LetterRuns target,
                     FirstStageCache& cache) {
  // A run longer than the other series has two letters in one segment, and by Lemma 6 one of them
  // costs exactly a copy.
  const LetterCosts& costs = alphabet.costs();
  double clipped = clip_runs(source, std::max<std::int64_t>(length_of(target), 1),
                             [&](Letter a) { return costs.cont(a); });
  clipped += clip_runs(target, std::max<std::int64_t>(length_of(source), 1),
                       [&](Letter a) { return costs.dup(a); });

  const LaneFormat format = format_for(alphabet, source, target);
  const std::int64_t source_runs = std::ssize(source);
  const std::int64_t target_runs = std::ssize(target);
  const double spare = spare_after(
      FirstStageCache::peak_bytes(alphabet, format, source, source_runs, target, target_runs,
                                  RunStage::bytes_for(format, alphabet.size(), source, target)),
      "method runs", "Compare shorter series.");
  const FirstStages stages = cache.get(alphabet, format, source, target, spare);
  if (source.empty() || target.empty()) {
    return clipped + sum_with_empty(alphabet, stages, source_runs, target_runs);
  }
  const RunAxis rows(costs, Side::source, source, format);
  const RunAxis columns(costs, Side::target, target, format);
  return clipped + RunStage(stages, rows, columns).distance();
}

}  // namespace timewarp
