#include "core/search/approx/tree_metric.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <limits>

namespace timewarp {
namespace {

constexpr std::int16_t kTogether = std::numeric_limits<std::int16_t>::min();

Vector<std::int32_t> identity(std::int64_t count) {
  Vector<std::int32_t> items = filled<std::int32_t>(count, 0);
  for (std::int32_t at = 0; at < count; ++at) {
    items[at] = at;
    tick();
  }
  return items;
}

// std::shuffle differs between standard libraries, and a seed must mean the same everywhere.
Vector<std::int32_t> random_order(std::int64_t count, std::mt19937_64& random) {
  Vector<std::int32_t> order = identity(count);
  for (std::int64_t at = count - 1; at > 0; --at) {
    std::swap(order[at], order[random() % (at + 1)]);
    tick(16);
  }
  return order;
}

// A level whose weight is above the diameter, so that all symbols may part there.
int level_above(double diameter) {
  return std::isinf(diameter) ? std::numeric_limits<double>::max_exponent + 1
                              : std::ilogb(diameter) + 1;
}

}  // namespace

TreeMetric::TreeMetric(std::span<const double> symbols, const CellCost& cost,
                       std::mt19937_64& random)
    : leaves_(identity(std::ssize(symbols))), levels_(1) {
  assert(symbols.size() >= 2 && std::is_sorted(symbols.begin(), symbols.end()));
  assert(cost.rule != CellCost::Rule::squared);
  const bool is_star = cost.rule == CellCost::Rule::mismatch;
  refill<std::int16_t>(levels_[0], std::ssize(symbols) - 1, is_star ? 0 : kTogether);
  if (!is_star) {
    scale_ = 1 + static_cast<double>(random() >> 44) * 0x1p-20;
    const Vector<std::int32_t> order = random_order(std::ssize(symbols), random);
    if (cost.rule == CellCost::Rule::absolute) {
      split_line(symbols, order);
    } else {
      split_table(symbols, cost, order);
    }
  }
  index_levels();
}

// Symbols that part at a level were within half its weight of one centre, a level higher. So the
// radius that parts them is a quarter of the weight.
void TreeMetric::split_line(std::span<const double> symbols, std::span<const std::int32_t> order) {
  // Any permutation will do as the ranks. Those that share a centre are neighbours on the line, so
  // sorted order is tree order.
  const std::int64_t count = std::ssize(symbols);
  Vector<std::int32_t> queue = filled<std::int32_t>(count, 0);
  std::int64_t together = count - 1;
  for (int level = level_above(symbols.back() - symbols.front()); together > 0; --level) {
    const double radius = std::min(weight(level - 2), std::numeric_limits<double>::max());
    // The queue holds the symbols within the radius that have no lower rank after them.
    std::int64_t head = 0;
    std::int64_t tail = 0;
    std::int32_t next = 0;
    std::int32_t centre = 0;
    for (std::int64_t at = 0; at < count; ++at) {
      for (; next < count && symbols[next] - symbols[at] <= radius; ++next) {
        while (tail > head && order[queue[tail - 1]] > order[next]) --tail;
        queue[tail++] = next;
        tick(4);
      }
      while (symbols[at] - symbols[queue[head]] > radius) ++head;
      if (at > 0 && queue[head] != centre && levels_[0][at - 1] == kTogether) {
        levels_[0][at - 1] = static_cast<std::int16_t>(level);
        --together;
      }
      centre = queue[head];
      tick(4);
    }
  }
}

void TreeMetric::split_table(std::span<const double> symbols, const CellCost& cost,
                             std::span<const std::int32_t> order) {
  const std::int64_t count = std::ssize(symbols);
  double reach = 0;
  for (const double symbol : symbols) reach = std::max(reach, cost(symbols[0], symbol));
  tick(count);
  Vector<std::int32_t> in_order = identity(count);
  // The rank of each symbol's centre. It only grows as the radius shrinks.
  Vector<std::int32_t> centres = filled<std::int32_t>(count, 0);
  std::int64_t together = count - 1;
  for (int level = level_above(2 * reach); together > 0; --level) {
    const double radius = weight(level - 2);
    for (std::int64_t at = 0; at < count; ++at) {
      for (; cost(symbols[at], symbols[order[centres[at]]]) > radius; ++centres[at]) tick(4);
      tick(4);
    }
    for (std::int64_t first = 0, last = 0; first < count; first = ++last) {
      while (last + 1 < count && levels_[0][last] == kTogether) ++last;
      std::sort(in_order.begin() + first, in_order.begin() + last + 1,
                [&](std::int32_t a, std::int32_t b) {
                  tick(4);
                  return std::pair(centres[a], a) < std::pair(centres[b], b);
                });
      for (std::int64_t at = first; at < last; ++at) {
        if (centres[in_order[at]] == centres[in_order[at + 1]]) continue;
        levels_[0][at] = static_cast<std::int16_t>(level);
        --together;
      }
    }
  }
  for (std::int32_t leaf = 0; leaf < count; ++leaf) leaves_[in_order[leaf]] = leaf;
}

void TreeMetric::index_levels() {
  const auto [lowest, highest] = std::minmax_element(levels_[0].begin(), levels_[0].end());
  lowest_ = *lowest;
  highest_ = *highest;
  for (std::int64_t span = 1; 2 * span <= std::ssize(levels_[0]); span *= 2) {
    const Vector<std::int16_t>& halves = levels_.back();
    Vector<std::int16_t> wholes = filled<std::int16_t>(std::ssize(halves) - span, 0);
    for (std::int64_t at = 0; at < std::ssize(wholes); ++at) {
      wholes[at] = std::max(halves[at], halves[at + span]);
      tick();
    }
    levels_.push_back(std::move(wholes));
  }
}

int TreeMetric::parting_level(std::int64_t a, std::int64_t b) const {
  assert(a != b);

  if (a > b) std::swap(a, b);
  const auto power = std::bit_width(static_cast<std::uint64_t>(b - a)) - 1;
  return std::max(levels_[power][a], levels_[power][b - (std::int64_t{1} << power)]);
}

void TreeMetric::simplify(int level, Vector<std::int32_t>& groups) const {
  refill(groups, std::ssize(leaves_), 0);
  for (std::int32_t leaf = 1; leaf < std::ssize(groups); ++leaf) {
    groups[leaf] = levels_[0][leaf - 1] < level ? groups[leaf - 1] : leaf;
    tick();
  }
}

}  // namespace timewarp
