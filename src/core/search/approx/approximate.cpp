#include "core/search/approx/approximate.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <string>

#include "core/costs/rounding.hpp"
#include "core/costs/text.hpp"
#include "core/runtime/error.hpp"
#include "core/search/approx/tree_metric.hpp"
#include "core/search/scans/block_column.hpp"

namespace timewarp {
namespace {

[[noreturn]] void refuse_metric(const char* detail) {
  throw Error(ErrorCode::bad_argument, "dtw_substring_approx needs a true metric",
              "Use metric absolute or mismatch, or dtw_substring, which takes any costs.", detail);
}

void require_metric_table(const CellCost& cost, std::span<const double> symbols) {
  // Symbols that the table does not name are all alike, so three of them show every triangle.
  const auto named = std::lower_bound(symbols.begin(), symbols.end(), cost.named) - symbols.begin();
  symbols = symbols.first(std::min<std::size_t>(symbols.size(), named + 3));
  for (const double x : symbols) {
    for (const double y : symbols) {
      if (cost(x, y) != cost(y, x)) refuse_metric("The cost table is not symmetric.");
      if (x != y && cost(x, y) == 0) refuse_metric("Two unequal elements cost 0.");
      for (const double via : symbols) {
        if (cost(x, y) > (cost(x, via) + cost(via, y)) * rounding::kOfDecimalSum) {
          refuse_metric("The cost table breaks the triangle inequality.");
        }
      }
      tick(4 * std::ssize(symbols));
    }
  }
}

// The distinct symbols of both sides, in memory that follows their number.
Vector<double> alphabet_of(const Pattern& pattern, Text& text) {
  ElementSet alphabet;
  std::size_t sorted = 0;
  const auto add = [&](const Run& run) {
    alphabet.numbers.push_back(run.value);
    tick();
    if (alphabet.numbers.size() < 2 * sorted + 64) return;
    alphabet.sort();
    sorted = alphabet.numbers.size();
  };
  for (const Run& run : pattern.runs()) add(run);
  TextReader reader(text, text.whole());
  while (const std::optional<Run> run = reader.next_run()) add(*run);
  alphabet.sort();
  return std::move(alphabet.numbers);
}

// ceil(length^exponent), by square roots: pow() may differ between CPUs in its last bit.
double power_of(double length, double exponent) {
  double power = 1;
  for (int bit = 0; bit < 32; ++bit) {
    length = std::sqrt(length);
    exponent *= 2;
    if (exponent < 1) continue;
    power *= length;
    exponent -= 1;
  }
  return std::ceil(power);
}

class GapTests {
 public:
  GapTests(const Pattern& pattern, Text& text, std::span<const double> alphabet, double k)
      : pattern_(pattern), text_(text), alphabet_(alphabet), k_(k) {}

  // Lemma 7: an upper bound on the best distance under the tree's metric.
  double estimate(const TreeMetric& tree) {
    const auto m = static_cast<double>(pattern_.length());
    const auto n = static_cast<double>(text_.series().length());
    int fails = tree.lowest_level();
    // Nothing is merged at the lowest level, so its sum is exact.
    if (const std::optional<double> sum = best_sum(tree, fails)) return tree.weight(fails, *sum);
    // Above the highest level all symbols are one.
    int passes = tree.highest_level() + 1;
    double sum = 0;
    while (passes - fails > 1) {
      const int level = fails + (passes - fails) / 2;
      const std::optional<double> found = best_sum(tree, level);
      (found ? passes : fails) = level;
      sum = found.value_or(sum);
    }
    // The whole pattern against a single element is another bound.
    return std::min(tree.weight(passes, sum + (m + n - 1) / 2),
                    tree.weight(tree.highest_level(), m));
  }

 private:
  // The best sum of the simplified pattern in the simplified text, in units of the level's weight,
  // unless it is above k.
  std::optional<double> best_sum(const TreeMetric& tree, int level) {
    tree.simplify(level, groups_);
    const auto simplified = [&](Run run) {
      const auto found = std::lower_bound(alphabet_.begin(), alphabet_.end(), run.value);
      tick(8);
      return Run{static_cast<double>(groups_[tree.leaf_of(found - alphabet_.begin())]), run.length};
    };
    rows_.clear();
    for (const Run& stored : pattern_.runs()) {
      const Run run = simplified(stored);
      if (rows_.empty() || rows_.back().value != run.value) rows_.push_back({run.value, 0});
      rows_.back().length += run.length;
    }

    std::optional<double> best;
    const auto cross = [&](Run column) {
      const auto group = static_cast<std::int64_t>(column.value);
      // Only a lower sum matters once one is found.
      const Stairs bottom =
          blocks_.cross(rows_, column.length, best ? *best - 1 : k_, [&](double row) {
            if (row == column.value) return 0.0;
            const int doublings = tree.parting_level(static_cast<std::int64_t>(row), group) - level;
            return static_cast<double>(std::int64_t{1} << std::min(doublings, kAboveAnyLimit));
          });
      if (!bottom.empty()) best = bottom.front().sum;
    };
    blocks_.reset();
    TextReader reader(text_, text_.whole());
    Run column = simplified(*reader.next_run());
    while (const std::optional<Run> stored = reader.next_run()) {
      const Run run = simplified(*stored);
      if (run.value != column.value) cross(std::exchange(column, {run.value, 0}));
      if (best == 0) return best;
      column.length += run.length;
    }
    cross(column);
    return best;
  }

  static constexpr int kAboveAnyLimit = 48;

  const Pattern& pattern_;
  Text& text_;
  std::span<const double> alphabet_;
  double k_;
  Vector<std::int32_t> groups_;
  Vector<Run> rows_;
  BlockColumn blocks_;
};

}  // namespace

double approximate_best_distance(const Pattern& pattern, const Series& series, double epsilon,
                                 std::uint64_t seed) {
  const CellCost& cost = pattern.cost();
  pattern.scoring().require_comparable(series);
  require_one_channel(pattern.type(), "dtw_substring_approx");
  if (!(epsilon > 0 && epsilon < 1)) {
    throw Error(ErrorCode::bad_argument,
                "epsilon must be above 0 and below 1, not " + describe_number(epsilon));
  }
  if (cost.rule == CellCost::Rule::squared) {
    refuse_metric("Squared differences break the triangle inequality.");
  }
  if (series.empty()) return kInfinity;
  Text text(pattern.scoring(), series);
  const Vector<double> alphabet = alphabet_of(pattern, text);
  if (cost.rule == CellCost::Rule::table) require_metric_table(cost, alphabet);
  if (alphabet.size() == 1) return 0;

  const auto longer = static_cast<std::uint64_t>(std::max(pattern.length(), series.length()));
  GapTests tests(pattern, text, alphabet, power_of(static_cast<double>(longer), 1 - epsilon));
  const auto trees = cost.rule == CellCost::Rule::mismatch ? 1 : std::bit_width(longer);
  std::mt19937_64 random(seed);
  double best = kInfinity;
  for (int tree = 0; tree < static_cast<int>(trees) && best > 0; ++tree) {
    best = std::min(best, tests.estimate(TreeMetric(alphabet, cost, random)));
  }
  return pattern.scoring().result_of(best, kInfinity);
}

}  // namespace timewarp
