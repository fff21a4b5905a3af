#include "core/search/scans/lane_costs.hpp"

#include <algorithm>

namespace timewarp {
namespace {

constexpr double kLargestByte = 255;
constexpr double kLargestWord = 65535;

bool lay_out_tables(const Pattern& pattern, LaneCosts& costs) {
  const std::int64_t symbols = pattern.scoring().symbol_count();
  if (symbols > LaneCosts::kTableBytes) return false;
  std::array<bool, LaneCosts::kTableBytes> used{};
  for (const Run& run : pattern.runs()) {
    used[static_cast<int>(run.value)] = true;
    tick();
  }
  for (auto& starts : costs.starts) starts.fill(LaneCosts::kAbsent);
  const std::int64_t rows_per_table = LaneCosts::kTableBytes / symbols;
  std::int64_t row = 0;
  for (int x = 0; x < symbols; ++x) {
    if (!used[x]) continue;
    const std::int64_t table = row / rows_per_table;
    const std::int64_t start = row++ % rows_per_table * symbols;
    if (table == LaneCosts::kTables) return false;
    costs.starts[table][x] = static_cast<std::uint8_t>(start);
    for (int y = 0; y < symbols; ++y) {
      costs.tables[table][start + y] =
          static_cast<std::uint8_t>(std::min(pattern.cost()(x, y), kLargestByte));
    }
  }
  return true;
}

// Centres the pattern's numbers in the lane. A number of the text that has to be clamped is then
// still further from all of them than the limit allows.
bool centre_numbers(const Pattern& pattern, LaneCosts& costs) {
  double lowest = kInfinity;
  double highest = -kInfinity;
  for (const Run& run : pattern.runs()) {
    lowest = std::min(lowest, run.value);
    highest = std::max(highest, run.value);
    tick();
  }
  const double margin = std::floor((kLargestWord - (highest - lowest)) / 2);
  if (margin < 1 || std::abs(lowest) > 0x1p52) return false;
  costs.lowest_symbol = lowest - margin;
  // A difference is clamped to a byte before it is squared.
  const double widest = std::min(margin, kLargestByte);
  costs.word_limit = (costs.rule == CellCost::Rule::squared ? widest * widest : margin) - 1;
  return true;
}

}  // namespace

std::optional<LaneCosts> LaneCosts::of(const Pattern& pattern) {
  if (pattern.cost().has_channels() || !pattern.has_whole_costs(Series())) return std::nullopt;
  LaneCosts costs;
  costs.rule = pattern.cost().rule;
  if (pattern.cost().subtracts()) {
    return centre_numbers(pattern, costs) ? std::optional(costs) : std::nullopt;
  }
  if (pattern.scoring().numbers_are_symbols()) return std::nullopt;
  if (costs.rule == CellCost::Rule::table && !lay_out_tables(pattern, costs)) return std::nullopt;
  const auto symbols = static_cast<double>(pattern.scoring().symbol_count());
  if (symbols <= kLargestByte) costs.byte_limit = kLargestByte - 1;
  if (symbols <= kLargestWord && pattern.highest_cost() <= kLargestByte) {
    costs.word_limit = kLargestWord - 1;
  }
  return costs;
}

}  // namespace timewarp
