// The first stage: what it costs to grow each substring of a string out of each single letter, or
// on the source's side to shrink it to that letter (Equations 1 to 6 of Pinhas et al.).
//
//   grown[i, j](a)   from the letter a to the substring i .. j - 1
//   fresh[i, j]      from nothing
//   beside[i, j](a)  next to an a that stays: the cheaper of fresh and a copy of a that grows
//
// A longer substring comes from changing the letter and then splitting: grown (x) beside, or
// fresh (x) grown. Where adding never beats copying, grown (x) grown is enough. Valiant's recursion
// turns those minima into products of ever smaller blocks; before a block is entered, it has every
// split that falls between its rows and its columns. O(letters n^3 + letters^2 n^2) time.
#pragma once

#include <span>

#include "core/eddc/tiles/kernels.hpp"
#include "core/edit/alphabet.hpp"

namespace timewarp {

class GrowthTable {
 public:
  // For the empty string. Lane l stands for the letter lanes[l].
  GrowthTable(const ClosedCosts& model, Side side, std::span<const Letter> lanes,
              LaneFormat format);

  // What the table of a string of this length takes while it is computed.
  static double bytes_for(const ClosedCosts& model, Side side, std::int64_t lanes,
                          LaneFormat format, std::int64_t length);

  // Adds letters, given as lanes, in O(letters n^2) time each.
  void append(std::span<const Letter> letters);
  void truncate(std::int64_t length);

  [[nodiscard]] std::int64_t length() const { return std::ssize(state_.letters); }
  [[nodiscard]] const TileMatrix& grown() const { return state_.grown; }
  [[nodiscard]] TileMatrix release() && { return std::move(state_.grown); }
  [[nodiscard]] std::int64_t bytes() const;

 private:
  void fill_triangle(TileRange range);
  void fill_block(TileRange rows, TileRange columns);
  void add_splits(TileRange rows, TileRange splits, TileRange columns);

  GrowthState state_;
  const EddcKernels* kernels_;
};

// Every letter of an alphabet, each in the lane of its own number.
Vector<Letter> all_letters(const Alphabet& alphabet);

// The cost of growing all `length` letters of a table with all_letters() out of nothing.
double growth_from_nothing(const Alphabet& alphabet, Side side, const TileMatrix& grown,
                           std::int64_t length);

// What it costs at most to grow `runs` out of nothing, or after the letter `previous`.
double growth_bound(const LetterCosts& costs, Side side, std::span<const LetterRun> runs,
                    std::optional<Letter> previous = std::nullopt);

}  // namespace timewarp
