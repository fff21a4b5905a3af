#include "core/edit/closed_costs.hpp"

#include <cmath>
#include <numeric>

#include "core/costs/rounding.hpp"
#include "core/runtime/error.hpp"
#include "core/series/text_input.hpp"

namespace timewarp {
namespace {

// Beside numbers, a name that is no number stands for nothing.
ElementSet named_elements(const EditCostTable& table, Kind kind) {
  ElementSet names;
  for (const String& name : table.names) {
    if (kind != Kind::numbers) {
      names.labels.push_back(name);
    } else if (const std::optional<double> number = parse_number(name)) {
      names.numbers.push_back(*number);
    }
    tick(32);
  }
  names.sort();
  names.labels.shrink_to_fit();
  return names;
}

Vector<double> lay_out(const ElementCosts& costs, std::string_view key, const ElementSet& names,
                       Kind kind) {
  Vector<double> by_letter = filled(names.size() + 1, costs.fallback);
  Vector<char> given = filled<char>(names.size(), 0);
  for (const ElementCosts::Entry& entry : costs.entries) {
    tick(32);
    std::optional<std::int64_t> letter;
    if (kind != Kind::numbers) {
      letter = names.find(entry.name);
    } else if (const std::optional<double> number = parse_number(entry.name)) {
      letter = names.find(*number);
    }
    if (!letter) continue;
    if (given[*letter] != 0 && by_letter[*letter] != entry.cost) {
      throw Error(ErrorCode::bad_argument,
                  member_path(member_path("costs", key), entry.name) +
                      " conflicts with another spelling of the same number");
    }
    given[*letter] = 1;
    by_letter[*letter] = entry.cost;
  }
  return by_letter;
}

Vector<double> lay_out(const CostTable& table, const ElementSet& names, Kind kind) {
  const CostMatrix matrix(table, kind == Kind::numbers ? kind : Kind::labels);
  const std::int64_t others = matrix.names.size();
  Vector<std::int64_t> index;
  for (const double number : names.numbers)
    index.push_back(matrix.names.find(number).value_or(others));
  for (const String& label : names.labels)
    index.push_back(matrix.names.find(label).value_or(others));
  index.push_back(others);
  const std::int64_t side = std::ssize(index);
  Vector<double> costs = filled(side * side, 0.0);
  for (std::int64_t from = 0; from < side; ++from) {
    for (std::int64_t to = 0; to < side; ++to) {
      costs[from * side + to] = matrix.costs[index[from] * (others + 1) + index[to]];
    }
    if (from < names.size()) costs[from * side + from] = 0;
    tick(side);
  }
  return costs;
}

template <typename Visit>
void for_each_cost(LetterCosts& costs, Visit visit) {
  for (Vector<double>* part : {&costs.insertions, &costs.deletions, &costs.duplications,
                               &costs.contractions, &costs.mutations}) {
    for (double& cost : *part) {
      visit(cost);
      tick(4);
    }
  }
}

void choose_units(ClosedCosts& model) {
  for (const double scale : {1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6}) {
    // Scaling must not push sums out of the range in which doubles are exact.
    const double most = scale == 1 ? rounding::kExactWholes : 0x1p31;
    bool whole = true;
    std::int64_t divisor = 0;
    for_each_cost(model.given, [&](double cost) {
      const double scaled = std::round(cost * scale);
      whole = whole && scaled <= most && scaled / scale == cost;
      if (whole && divisor != 1) divisor = std::gcd(divisor, static_cast<std::int64_t>(scaled));
    });
    if (!whole) continue;
    model.whole = true;
    model.scale = scale;
    model.unit = static_cast<double>(std::max<std::int64_t>(divisor, 1));
    for_each_cost(model.given, [&](double& cost) { cost = std::round(cost * scale) / model.unit; });
    return;
  }
}

// Shortest paths among the letters and the empty string, by Floyd and Warshall.
void close_single_letters(const LetterCosts& given, Letter letters, LetterCosts& closed) {
  const Letter empty = letters;
  const std::int64_t side = letters + 1;
  Vector<double> paths = filled(side * side, 0.0);
  for (Letter a = 0; a < letters; ++a) {
    for (Letter b = 0; b < letters; ++b) paths[a * side + b] = given.mut(a, b);
    paths[a * side + empty] = given.del(a);
    paths[empty * side + a] = given.ins(a);
    tick(side);
  }
  for (std::int64_t via = 0; via < side; ++via) {
    const double* const onward = &paths[via * side];
    for (std::int64_t from = 0; from < side; ++from) {
      double* const row = &paths[from * side];
      const double first_leg = row[via];
      for (std::int64_t to = 0; to < side; ++to)
        row[to] = std::min(row[to], first_leg + onward[to]);
      tick(side);
    }
  }
  for (Letter a = 0; a < letters; ++a) {
    for (Letter b = 0; b < letters; ++b) {
      if (a == b) continue;
      closed.mutations[closed.slot(a) * (closed.named + 1) + closed.slot(b)] = paths[a * side + b];
    }
    closed.deletions[closed.slot(a)] = paths[a * side + empty];
    closed.insertions[closed.slot(a)] = paths[empty * side + a];
    tick(side);
  }
}

// A letter can be doubled by inserting it, or by changing it, doubling that and changing both back.
void close_copies(const LetterCosts& given, Letter letters, LetterCosts& closed) {
  for (const Side side : {Side::source, Side::target}) {
    Vector<double>& copies = side == Side::target ? closed.duplications : closed.contractions;
    for (Letter a = 0; a < letters; ++a) {
      double best = closed.add(side, a);
      for (Letter b = 0; b < letters; ++b) {
        best = std::min(
            best, closed.change(side, a, b) + given.copy(side, b) + 2 * closed.change(side, b, a));
      }
      copies[closed.slot(a)] = best;
      tick(letters);
    }
  }
}

void note_broken(ClosedCosts& model, const char* constraint, Letter a, Letter b) {
  if (!model.broken_constraint.empty()) return;
  const auto name = [&](Letter letter) -> std::string {
    if (letter >= model.closed.named) return "an element that the costs do not name";
    return model.names.labels.empty() ? describe_number(model.names.numbers[letter])
                                      : in_quotes(model.names.labels[letter]);
  };
  model.broken_constraint = constraint;
  model.broken_example = std::min(a, b) >= model.closed.named
                             ? "It fails for elements that the costs do not name."
                             : "It fails where a is " + name(a) + " and b is " + name(b) + ".";
}

void find_facts(ClosedCosts& model) {
  const LetterCosts& costs = model.closed;
  const Letter letters = model.distinct_letters;
  const double first_mut = letters > 1 ? costs.mut(0, 1) : costs.ins(0);
  bool uniform_mut = true;
  bool uniform_gaps = true;
  for (Letter a = 0; a < letters; ++a) {
    model.copies_help |= costs.dup(a) < costs.ins(a) || costs.cont(a) < costs.del(a);
    model.symmetric &= costs.ins(a) == costs.del(a) && costs.dup(a) == costs.cont(a);
    uniform_gaps &= costs.ins(a) == first_mut && costs.del(a) == first_mut;
    for (Letter b = 0; b < letters; ++b) {
      model.symmetric &= costs.mut(a, b) == costs.mut(b, a);
      uniform_mut &= a == b || costs.mut(a, b) == first_mut;
      for (const Side side : {Side::target, Side::source}) {
        const bool grows = side == Side::target;
        const double from_neighbour = costs.copy(side, b) + costs.change(side, b, a);
        if (from_neighbour > costs.add(side, a)) {
          model.additions_help[static_cast<int>(side)] = true;
          note_broken(model, grows ? "dup(b) + mut(b,a) <= ins(a)" : "cont(b) + mut(a,b) <= del(a)",
                      a, b);
        }
        if (from_neighbour < costs.copy(side, a)) {
          note_broken(
              model, grows ? "dup(a) <= dup(b) + mut(b,a)" : "cont(a) <= cont(b) + mut(a,b)", a, b);
        }
      }
    }
    tick(8 * letters);
  }
  if (uniform_mut) model.uniform_mut = first_mut;
  model.levenshtein = uniform_mut && uniform_gaps;
}

}  // namespace

ClosedCosts::ClosedCosts(const EditCostTable& table, Kind kind, int unnamed)
    : names(named_elements(table, kind)) {
  const auto side = static_cast<double>(names.size() + 3);
  require_memory(3 * side * side * sizeof(double), "the cost table");
  given.named = static_cast<Letter>(names.size());
  distinct_letters = given.named + unnamed;
  given.insertions = lay_out(table.ins, "ins", names, kind);
  given.deletions = lay_out(table.del, "del", names, kind);
  given.duplications = lay_out(table.dup, "dup", names, kind);
  given.contractions = lay_out(table.cont, "cont", names, kind);
  given.mutations = lay_out(table.mut, names, kind);
  choose_units(*this);
  closed = {given.named,        given.insertions,   given.deletions,
            given.duplications, given.contractions, filled(std::ssize(given.mutations), 0.0)};
  close_single_letters(given, distinct_letters, closed);
  close_copies(given, distinct_letters, closed);
  find_facts(*this);
}

double ClosedCosts::distance_of(double sum) const {
  if (std::isinf(sum)) {
    throw Error(ErrorCode::out_of_range, "distance overflows float8", "Scale the costs down.");
  }
  return sum * unit / scale;
}

std::int64_t ClosedCosts::bytes() const {
  const std::size_t costs = 2 * (given.mutations.size() + 4 * given.insertions.size());
  std::size_t total = sizeof *this + (costs + names.numbers.capacity()) * sizeof(double);
  for (const String& label : names.labels) total += sizeof(String) + label.size();
  return static_cast<std::int64_t>(total);
}

const ElementSet& EditCosts::names(Kind kind) {
  std::optional<ElementSet>& names = of(kind).names;
  if (!names) names = named_elements(table_, kind);
  return *names;
}

const std::shared_ptr<const ClosedCosts>& EditCosts::model(Kind kind, std::int64_t unnamed) {
  const int count = static_cast<int>(std::min<std::int64_t>(unnamed, 2));
  std::shared_ptr<const ClosedCosts>& model = of(kind).models[count];
  if (!model)
    model = std::allocate_shared<ClosedCosts>(Allocator<ClosedCosts>(), table_, kind, count);
  return model;
}

}  // namespace timewarp
