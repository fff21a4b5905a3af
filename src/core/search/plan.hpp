// Picks the scan for one search. The choice never depends on the CPU. A limit, on sums or on
// memory, sways it only where all methods are exact, so that it never changes the bits of a sum.
#pragma once

#include <cstdint>
#include <optional>

#include "core/costs/text.hpp"
#include "core/search/scans/lane_costs.hpp"

namespace timewarp {

enum class SearchMethod : std::uint8_t { automatic, dense, blocks, runs, linear };

// The first three are method dense, and give the same bits.
enum class ScanKind : std::uint8_t { floats, words, bytes, blocks, runs, linear };

struct SearchPlan {
  ScanKind kind;
  // Every sum within the limit is known to be a whole number below 2^53, and so is not rounded.
  bool exact;
  // The scan may be kept to the places that a FilteredScan finds.
  bool filtered = false;
  // Estimated in nanoseconds, if the method was not forced.
  double time = 0;
};

// How the scan will be used. Method linear reads all of a window before it gives a cell.
enum class TextUse : std::uint8_t { whole_text, many_windows };

// Raises bad_argument if the costs do not allow a forced method. Whoever forces method linear has
// checked the limit.
SearchPlan plan_search(const Pattern& pattern, const std::optional<LaneCosts>& lanes, Text& text,
                       double limit, SearchMethod method, TextUse use);

}  // namespace timewarp
