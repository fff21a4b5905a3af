// Methods basic and discrete, on the tables of letter_tables.hpp. Both give a sum in the units of
// the alphabet's costs, and take O(letters (m + n)^2) memory besides look-up tables.
#pragma once

#include <optional>
#include <span>

#include "core/eddc/plain/letter_tables.hpp"
#include "core/eddc/plain/lookup_product.hpp"
#include "core/edit/alphabet.hpp"

namespace timewarp {

// Algorithm 1 of Pinhas et al., with every minimum taken term by term: O(letters (m + n)^3) time.
double basic_sum(const Alphabet& alphabet, std::span<const LetterRun> source,
                 std::span<const LetterRun> target);

// The paper's online algorithm for integer costs. lookup_product.hpp takes q^2 terms at a time, so
// a letter on either string takes O(letters (m + n)^2 / log^2 (m + n)) time on average. When a
// string outgrows its room, the room doubles, q is chosen again, and the letters so far are taken
// again.
class DiscreteEddc {
 public:
  // The alphabet must outlive it. After an exception it can only be destroyed.
  explicit DiscreteEddc(const Alphabet& alphabet, std::array<std::int64_t, 2> room = {});

  void append(Side side, Letter letter);
  [[nodiscard]] double sum() const { return tables_->sum(); }

 private:
  void build();

  const Alphabet& alphabet_;
  std::array<std::int64_t, 2> room_;
  std::array<Vector<Letter>, 2> letters_;
  std::optional<PieceShapes> shapes_;
  std::optional<LetterTables<LookupProduct>> tables_;
};

double discrete_sum(const Alphabet& alphabet, std::span<const LetterRun> source,
                    std::span<const LetterRun> target);

}  // namespace timewarp
