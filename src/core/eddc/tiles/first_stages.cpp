#include "core/eddc/tiles/first_stages.hpp"

namespace timewarp {
namespace {

// Enough for a few hundred repeat maps.
constexpr double kMostSpareBytes = 64 << 20;

// The lanes of one string's table: the named letters, its own, and one for all the rest.
struct OwnLanes {
  OwnLanes(const Alphabet& alphabet, StageString string) {
    constexpr Letter kAbsent = -1;
    refill(lane_of, alphabet.size(), kAbsent);
    for (const LetterRun& run : string) lane_of[run.letter] = 0;
    tick(std::ssize(string));
    for (Letter a = 0; a < alphabet.size(); ++a) {
      tick();
      if (a >= alphabet.named() && lane_of[a] == kAbsent) continue;
      lane_of[a] = static_cast<Letter>(letters.size());
      letters.push_back(a);
    }
    const auto rest = static_cast<Letter>(letters.size());
    for (Letter a = 0; a < alphabet.size(); ++a) {
      if (lane_of[a] == kAbsent) {
        if (std::ssize(letters) == rest) letters.push_back(a);
        lane_of[a] = rest;
      }
      in_order = in_order && lane_of[a] == a;
      tick();
    }
  }

  Vector<Letter> letters;  // by lane
  Vector<Letter> lane_of;  // by letter
  bool in_order = true;
};

Vector<std::int64_t> key_of(const ClosedCosts& model, Side side, LaneFormat format,
                            const OwnLanes& lanes, StageString string) {
  Vector<std::int64_t> key;
  key.reserve(4 + 2 * string.size());
  key.insert(key.end(),
             {reinterpret_cast<std::intptr_t>(&model), model.symmetric ? 0 : static_cast<int>(side),
              format.per_cell(), std::ssize(lanes.letters)});
  for (const LetterRun& run : string)
    key.insert(key.end(), {lanes.lane_of[run.letter], run.length});
  tick(std::ssize(key));
  return key;
}

// Sums run forward from each row: a difference of running totals would cancel.
void add_copies(const LetterCosts& costs, Side side, StageString string, TileMatrix& table) {
  const LaneFormat format = table.format();
  const EddcKernels& kernels = kernels_for(format);
  for (std::int64_t first = 0; first < std::ssize(string); ++first) {
    double copies = 0;
    LaneCell repeated{};
    for (std::int64_t end = first + 2; end <= std::ssize(string); ++end) {
      if (const LetterRun& run = string[end - 2]; run.length > 1) {
        copies += static_cast<double>(run.length - 1) * costs.copy(side, run.letter);
        repeated = format.repeated(copies);
      }
      if (copies > 0) kernels.add_to_cell(table.cell(first, end), table.planes(), repeated);
    }
    tick(std::ssize(string) * table.planes());
  }
}

std::shared_ptr<const TileMatrix> shared(TileMatrix table) {
  return std::allocate_shared<TileMatrix>(Allocator<TileMatrix>(), std::move(table));
}

std::shared_ptr<const TileMatrix> compute_stage(const ClosedCosts& model, Side side,
                                                LaneFormat format, const OwnLanes& lanes,
                                                StageString string) {
  Vector<Letter> heads;
  heads.reserve(string.size());
  for (const LetterRun& run : string) heads.push_back(lanes.lane_of[run.letter]);
  GrowthTable growth(model, side, lanes.letters, format);
  growth.append(heads);
  TileMatrix table = std::move(growth).release();
  if (length_of(string) > std::ssize(string)) add_copies(model.closed, side, string, table);
  return shared(std::move(table));
}

std::shared_ptr<const TileMatrix> with_all_lanes(std::shared_ptr<const TileMatrix> table,
                                                 const OwnLanes& lanes) {
  if (lanes.in_order) return table;
  const LaneFormat format = table->format();
  TileMatrix all(format, TileMatrix::Shape::triangular,
                 format.planes_for(std::ssize(lanes.lane_of)), table->tile_columns(),
                 table->tile_columns());
  kernels_for(format).pick_lanes(*table, lanes.lane_of, all);
  return shared(std::move(all));
}

std::int64_t entry_bytes(const Vector<std::int64_t>& key, const TileMatrix& table) {
  constexpr std::int64_t kNodes = 256;
  return kNodes + std::ssize(key) * std::int64_t{sizeof key[0]} + table.bytes();
}

}  // namespace

double FirstStageCache::peak_bytes(const Alphabet& alphabet, LaneFormat format, StageString source,
                                   std::int64_t source_runs, StageString target,
                                   std::int64_t target_runs, double second_stage) {
  double tables = 0;
  double scratch = 0;  // freed before the next stage starts
  const auto add = [&](Side side, StageString string, std::int64_t runs) {
    const OwnLanes own(alphabet, string);
    const std::int64_t lanes = std::ssize(own.letters);
    const auto table_of = [&](std::int64_t count) {
      return TileMatrix::bytes_for(TileMatrix::Shape::triangular, format.planes_for(count),
                                   tiles_for(runs + 1), tiles_for(runs + 1));
    };
    tables += table_of(lanes);
    scratch =
        std::max(scratch, GrowthTable::bytes_for(alphabet.model(), side, lanes, format, runs) -
                              table_of(lanes));
    if (!own.in_order) second_stage += table_of(alphabet.size());
  };
  add(Side::source, source, source_runs);
  add(Side::target, target, target_runs);
  return tables + std::max(scratch, second_stage);
}

FirstStages FirstStageCache::get(const Alphabet& alphabet, LaneFormat format, StageString source,
                                 StageString target, double spare_bytes) {
  const ClosedCosts& model = alphabet.model();
  const std::array strings{source, target};
  const std::array lanes{OwnLanes(alphabet, source), OwnLanes(alphabet, target)};
  std::array keys{key_of(model, Side::source, format, lanes[0], source),
                  key_of(model, Side::target, format, lanes[1], target)};
  std::array tables{find(keys[0]), find(keys[1])};
  double allowed = std::min(spare_bytes, kMostSpareBytes);
  std::size_t in_use = 0;
  for (int side = 0; side < 2; ++side) {
    if (!tables[side] || (side == 1 && tables[1] == tables[0])) continue;
    allowed += static_cast<double>(entry_bytes(keys[side], *tables[side]));
    ++in_use;
  }
  shrink(allowed, in_use);
  for (int side = 0; side < 2; ++side) {
    if (!tables[side]) tables[side] = find(keys[side]);  // the source may have just made it
    if (tables[side]) continue;
    tables[side] =
        compute_stage(model, static_cast<Side>(side), format, lanes[side], strings[side]);
    keep(std::move(keys[side]), tables[side]);
  }
  return {with_all_lanes(tables[0], lanes[0]), with_all_lanes(tables[1], lanes[1])};
}

std::shared_ptr<const TileMatrix> FirstStageCache::find(const Key& key) {
  const auto found = entries_.find(key);
  if (found == entries_.end()) return nullptr;
  ages_.splice(ages_.begin(), ages_, found->second.age);
  return found->second.table;
}

void FirstStageCache::keep(Key key, const std::shared_ptr<const TileMatrix>& table) {
  // Both nodes are made before either is linked, so that a failed allocation changes nothing.
  Ages newest(1);
  const Key& stored = entries_.emplace(std::move(key), Entry{table, newest.begin()}).first->first;
  newest.front() = &stored;
  ages_.splice(ages_.begin(), newest);
  bytes_ += entry_bytes(stored, *table);
}

void FirstStageCache::shrink(double bytes, std::size_t kept) {
  while (static_cast<double>(bytes_) > bytes && ages_.size() > kept) {
    const auto oldest = entries_.find(*ages_.back());
    bytes_ -= entry_bytes(oldest->first, *oldest->second.table);
    entries_.erase(oldest);
    ages_.pop_back();
  }
}

}  // namespace timewarp
