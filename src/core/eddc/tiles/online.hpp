// EDDC of two series that grow. One more letter on either side costs O(letters (m + n)^2): a new
// column of that side's first stage, and a new row or column of the second. The object holds all
// the tables of method matrix, O(letters (m + n)^2) memory, and is built as fast as that method
// runs.
#pragma once

#include <optional>
#include <span>

#include "core/eddc/tiles/growth_table.hpp"
#include "core/eddc/tiles/prefix_table.hpp"

namespace timewarp {

class OnlineEddc {
 public:
  // Keeps no reference to any argument. Raises past_limit at once if the tables cannot fit.
  OnlineEddc(EditCosts& costs, const Series& source, const Series& target);

  // About what bytes() would be for such an object.
  static double bytes_for(EditCosts& costs, const Series& source, const Series& target);

  // `series` is what that side has so far, and then more. Returns false, having changed nothing, if
  // it brings a new letter: that can lower every entry, so the object must be built again.
  // After an exception from this or the next two, the object can only be destroyed.
  [[nodiscard]] bool extend(Side side, const Series& series);
  // Adds letters of alphabet().
  void append(Side side, std::span<const LetterRun> runs);
  // Keeps the first `length` letters of a side, at most all of them. The alphabet stays as it is,
  // which matters only if no element is left that the costs do not name.
  void truncate(Side side, std::int64_t length);

  [[nodiscard]] double distance() const;
  [[nodiscard]] std::int64_t length(Side side) const { return std::ssize(letters(side)); }
  [[nodiscard]] std::int64_t bytes() const;

  [[nodiscard]] const Alphabet& alphabet() const { return alphabet_; }
  [[nodiscard]] std::span<const Letter> letters(Side side) const {
    return letters_[static_cast<int>(side)];
  }
  [[nodiscard]] const TileMatrix& grown(Side side) const {
    return tables_->growth[static_cast<int>(side)].grown();
  }
  [[nodiscard]] const PrefixTable& prefixes() const { return tables_->prefixes; }

 private:
  struct Stages {
    std::array<GrowthTable, 2> growth;
    PrefixTable prefixes;
  };

  void add(std::span<const LetterRun> to_source, std::span<const LetterRun> to_target);

  Alphabet alphabet_;
  std::array<Vector<Letter>, 2> letters_;
  double bound_ = 0;  // the distance is at most this
  std::optional<Stages> tables_;
};

}  // namespace timewarp
