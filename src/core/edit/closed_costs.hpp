// Edit costs by letter, and their closure: what each operation costs when a cheaper series of
// operations may stand in for it. The recurrences are right only on closed costs (Property 1 of
// Pinhas et al., "Efficient edit distance with duplications and contractions", 2013).
//
// Letters number the elements: first those that the costs name, then the others. The others all
// cost the same, so a script gains nothing from passing through more than one of them, and the
// closure depends only on whether there are none, one or several. It takes O(named^3).
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "core/costs/scoring.hpp"
#include "core/edit/edit_cost_table.hpp"

namespace timewarp {

using Letter = std::int32_t;

enum class Side : std::uint8_t { source, target };

// Costs in the units of a ClosedCosts.
struct LetterCosts {
  [[nodiscard]] double ins(Letter a) const { return insertions[slot(a)]; }
  [[nodiscard]] double del(Letter a) const { return deletions[slot(a)]; }
  [[nodiscard]] double dup(Letter a) const { return duplications[slot(a)]; }
  [[nodiscard]] double cont(Letter a) const { return contractions[slot(a)]; }
  [[nodiscard]] double mut(Letter from, Letter to) const {
    return from == to ? 0 : mutations[slot(from) * (slot(named) + 1) + slot(to)];
  }
  // mut() for the vector kernels, with letters as doubles.
  [[nodiscard]] CellCost mut_cell() const {
    const auto count = static_cast<double>(named);
    return {CellCost::Rule::table, mutations.data(), count, count + 1, 1};
  }

  // The target grows out of single letters. The source shrinks to them, which is growth played
  // backwards, so these three let one algorithm serve both sides.
  [[nodiscard]] double add(Side side, Letter a) const {
    return side == Side::target ? ins(a) : del(a);
  }
  [[nodiscard]] double copy(Side side, Letter a) const {
    return side == Side::target ? dup(a) : cont(a);
  }
  [[nodiscard]] double change(Side side, Letter from, Letter to) const {
    return side == Side::target ? mut(from, to) : mut(to, from);
  }

  [[nodiscard]] std::size_t slot(Letter a) const { return std::min(a, named); }

  Letter named = 0;
  // named + 1 entries, the last for all other letters; `mutations` is that many squared.
  Vector<double> insertions;
  Vector<double> deletions;
  Vector<double> duplications;
  Vector<double> contractions;
  Vector<double> mutations;
};

struct ClosedCosts {
  // For elements of `kind`, `unnamed` (0, 1, or 2 for more) of which the table does not name.
  ClosedCosts(const EditCostTable& table, Kind kind, int unnamed);

  // A sum of costs, in the user's units. Raises out_of_range if it overflowed.
  [[nodiscard]] double distance_of(double sum) const;
  [[nodiscard]] std::int64_t bytes() const;

  ElementSet names;
  // Letters below this cover every case that the closure can tell apart.
  Letter distinct_letters = 0;
  LetterCosts given;
  LetterCosts closed;

  // Decimal costs are held as whole multiples of unit / scale, so that sums are exact and fit
  // narrow lanes. Other costs are held as they are.
  bool whole = false;
  double unit = 1;
  double scale = 1;

  // Facts about the closed costs.
  bool copies_help = false;              // some dup is cheaper than ins, or cont than del
  std::array<bool, 2> additions_help{};  // by Side: add() can beat copying and changing a neighbour
  bool symmetric = true;                 // both sides cost the same
  std::optional<double> uniform_mut;     // the cost of every mutation, if there is only one
  bool levenshtein = false;              // ins, del and mut all cost the same
  // The inequality of the paper's Constraint 1 that fails, and where; empty if it holds.
  std::string broken_constraint;
  std::string broken_example;
};

// A parsed table, and the closures that have been asked for. Keep one for a whole query.
class EditCosts {
 public:
  EditCosts() = default;
  explicit EditCosts(EditCostTable table) : table_(std::move(table)) {}

  const ElementSet& names(Kind kind);
  const std::shared_ptr<const ClosedCosts>& model(Kind kind, std::int64_t unnamed);

 private:
  struct OfKind {
    std::optional<ElementSet> names;
    std::array<std::shared_ptr<const ClosedCosts>, 3> models;
  };

  OfKind& of(Kind kind) { return kinds_[kind == Kind::numbers ? 1 : 0]; }

  EditCostTable table_;
  std::array<OfKind, 2> kinds_;
};

}  // namespace timewarp
