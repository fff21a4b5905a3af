// Writes a script in the user's own operations. The tables hold closed costs, so one operation of
// theirs may stand for several; this finds those again.
#pragma once

#include <cstdint>

#include "core/edit/alphabet.hpp"

namespace timewarp {

enum class EditOp : std::uint8_t { ins, del, mut, dup, cont };

struct ScriptStep {
  std::int64_t position;  // in the string as it then stands
  double cost;            // as the user gave it
  Letter letter;          // the new one for ins and mut, else the one at `position`
  EditOp op;
};

class ScriptWriter {
 public:
  static constexpr Letter kNothing = -1;

  ScriptWriter(const Alphabet& alphabet, Vector<ScriptStep>& out)
      : alphabet_(alphabet), given_(alphabet.model().given), closed_(alphabet.costs()), out_(out) {}

  // A mutation, or with kNothing an insertion or a deletion, at its closed cost.
  void replace(std::int64_t position, Letter from, Letter to);
  // A duplication on the target's side or a contraction on the source's, at its closed cost.
  void copy(Side side, std::int64_t position, Letter letter);

 private:
  void write(EditOp op, std::int64_t position, Letter letter, double cost);
  void write_replacement(std::int64_t position, Letter from, Letter to);
  [[nodiscard]] Vector<Letter> cheapest_path(Letter from, Letter to) const;
  // The named letters, and one other if there is any, are all that a script need pass through.
  [[nodiscard]] Letter waypoints() const {
    return std::min(alphabet_.size(), alphabet_.named() + 1);
  }

  const Alphabet& alphabet_;
  const LetterCosts& given_;
  const LetterCosts& closed_;
  Vector<ScriptStep>& out_;
};

}  // namespace timewarp
