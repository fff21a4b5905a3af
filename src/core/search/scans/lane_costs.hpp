// When and how the costs of a search fit integer lanes of 8 or 16 bits.
//
// Additions saturate, so a cell that is too large for its lane is merely dead. All that has to fit
// is the limit, the symbols, and for a cost table two 16-byte look-up registers.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "core/search/scans/pattern.hpp"

namespace timewarp {

struct LaneCosts {
  static constexpr int kTables = 2;
  static constexpr int kTableBytes = 16;
  // As an index into a look-up register it gives 0.
  static constexpr std::uint8_t kAbsent = 0x80;

  // Nothing if no limit would fit.
  static std::optional<LaneCosts> of(const Pattern& pattern);

  CellCost::Rule rule = CellCost::Rule::mismatch;
  // The largest limit for each width; negative if the width cannot be used.
  double byte_limit = -1;
  double word_limit = -1;
  // A symbol's code is its distance above this one, clamped to the lane.
  double lowest_symbol = 0;
  // The cost of x and y is the sum over t of tables[t][starts[t][x] + y].
  std::array<std::array<std::uint8_t, kTableBytes>, kTables> tables{};
  std::array<std::array<std::uint8_t, kTableBytes>, kTables> starts{};
};

}  // namespace timewarp
