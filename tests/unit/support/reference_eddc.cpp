#include "support/reference_eddc.hpp"

#include <queue>

namespace timewarp::testing {
namespace {

String name_of(int letter) { return {static_cast<char>('a' + letter)}; }

double pick_cost(CostStyle style, int lowest, int highest) {
  if (style == CostStyle::repeat_map) return static_cast<double>(pick(lowest, highest));
  const auto digit = static_cast<double>(pick(0, 9));
  if (style == CostStyle::integers || digit == 0) return digit;
  if (style == CostStyle::decimals) return static_cast<double>(pick(1, 90)) / 10;
  return style == CostStyle::large ? static_cast<double>(pick(1, 90'000)) : pick_real(0.01, 9);
}

}  // namespace

PlainCosts pick_edit_costs(int letters, CostStyle style) {
  PlainCosts costs;
  const auto nameable = static_cast<int>(pick(0, letters));
  costs.named.resize(letters);
  const auto name = [&](int letter) {
    costs.named[letter] = true;
    return costs.table.names.emplace_back(name_of(letter));
  };
  const auto fill = [&](ElementCosts& given, Values& plain, int lowest, int highest) {
    given.fallback = pick_cost(style, lowest, highest);
    plain.assign(letters, given.fallback);
    for (int a = 0; a < nameable; ++a) {
      if (pick_flag())
        given.entries.push_back({name(a), plain[a] = pick_cost(style, lowest, highest)});
    }
  };
  fill(costs.table.ins, costs.ins, 9, 20);
  fill(costs.table.del, costs.del, 9, 20);
  fill(costs.table.dup, costs.dup, 0, 2);
  fill(costs.table.cont, costs.cont, 0, 2);
  costs.table.mut.fallback = pick_cost(style, 2, 7);
  costs.mut.assign(letters, Values(letters, costs.table.mut.fallback));
  for (int a = 0; a < letters; ++a) {
    costs.mut[a][a] = 0;
    for (int b = 0; b < a && a < nameable; ++b) {
      const std::int64_t ways = pick(0, 2);
      if (ways == 0) continue;
      costs.mut[a][b] = costs.mut[b][a] = pick_cost(style, 2, 7);
      costs.table.mut.entries.push_back({name(a), name(b), costs.mut[a][b]});
      if (ways == 1) continue;
      costs.table.mut.entries.push_back(
          {name(b), name(a), costs.mut[b][a] = pick_cost(style, 2, 7)});
    }
  }
  return costs;
}

CostStyle pick_style() { return static_cast<CostStyle>(pick(0, 4)); }

EditCostTable repeat_map_costs(double factor) {
  EditCostTable table;
  table.ins.fallback = table.del.fallback = 20 * factor;
  table.dup.fallback = table.cont.fallback = factor;
  table.mut.fallback = 5 * factor;
  return table;
}

double search_distance(const PlainCosts& costs, const Values& source, const Values& target,
                       bool with_copies) {
  // A string is a number with 3 bits a letter, counted from 1.
  const auto pack = [](const Values& string) {
    unsigned code = 0;
    for (std::size_t at = string.size(); at-- > 0;) code = code << 3U | (unsigned(string[at]) + 1);
    return code;
  };
  std::vector<unsigned> alphabet;
  for (unsigned a = 0; a < costs.named.size(); ++a) {
    if (costs.named[a] || std::ranges::count(source, a) + std::ranges::count(target, a) > 0) {
      alphabet.push_back(a);
    }
  }
  const std::size_t longest = std::max(source.size(), target.size()) + 1;
  Values best(std::size_t{1} << 3 * longest, kInfinity);
  using Reached = std::pair<double, unsigned>;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> queue;
  queue.emplace(best[pack(source)] = 0, pack(source));
  const unsigned goal = pack(target);
  while (queue.top().second != goal) {
    const Reached here = queue.top();
    queue.pop();
    if (here.first > best[here.second]) continue;
    for (unsigned shift = 0;; shift += 3) {
      const unsigned rest = here.second >> shift;
      const auto go = [&](unsigned new_rest, double cost) {
        const unsigned next = (here.second & ((1U << shift) - 1)) | new_rest << shift;
        if (next < best.size() && here.first + cost < best[next]) {
          queue.emplace(best[next] = here.first + cost, next);
        }
      };
      for (const unsigned b : alphabet) go(rest << 3U | (b + 1), costs.ins[b]);
      if (rest == 0) break;
      const unsigned a = (rest & 7U) - 1;
      go(rest >> 3U, costs.del[a]);
      for (const unsigned b : alphabet) go((rest & ~7U) | (b + 1), costs.mut[a][b]);
      if (with_copies) go(rest << 3U | (a + 1), costs.dup[a]);
      if (with_copies && (rest >> 3U & 7U) == a + 1) go(rest >> 3U, costs.cont[a]);
    }
  }
  return best[goal];
}

double eddc_by(EddcMethod method, const EditCostTable& table, const Series& source,
               const Series& target) {
  EditCosts costs(table);
  FirstStageCache cache;
  return eddc_distance(costs, cache, source, target, method);
}

std::vector<EddcMethod> methods_for(const EditCostTable& table, const Series& source,
                                    const Series& target) {
  EditCosts costs(table);
  const Alphabet alphabet(costs, source, target);
  std::vector methods{EddcMethod::automatic, EddcMethod::basic, EddcMethod::matrix};
  if (alphabet.model().broken_constraint.empty()) methods.push_back(EddcMethod::runs);
  if (alphabet.model().whole && alphabet.model().scale == 1)
    methods.push_back(EddcMethod::discrete);
  return methods;
}

OwnedSeries fixed_letters(std::int64_t length, int alphabet, int run, unsigned seed) {
  std::mt19937 random(seed);
  Values symbols;
  for (unsigned letter = 0; std::ssize(symbols) < length;) {
    letter = (letter + 1 + random() % (alphabet - 1)) % alphabet;
    symbols.insert(symbols.end(), run, letter);
  }
  symbols.resize(length);
  return letters(symbols);
}

}  // namespace timewarp::testing
