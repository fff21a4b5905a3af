// The letters of one comparison: the elements that the costs name, then the other elements of both
// series in order.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "core/edit/closed_costs.hpp"

namespace timewarp {

struct LetterRun {
  Letter letter;
  std::int64_t length;
};

using LetterRuns = Vector<LetterRun>;

class Alphabet {
 public:
  // Raises bad_argument if numbers meet labels. Keeps no reference to any argument.
  Alphabet(EditCosts& costs, const Series& source, const Series& target);

  [[nodiscard]] Letter size() const { return named() + static_cast<Letter>(unnamed_.size()); }
  [[nodiscard]] Letter named() const { return model_->closed.named; }
  // Kind::empty if both series are.
  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] const ClosedCosts& model() const { return *model_; }
  // The closed costs. model().distance_of() turns a sum of them into a distance.
  [[nodiscard]] const LetterCosts& costs() const { return model_->closed; }
  [[nodiscard]] std::int64_t bytes() const;

  // The letter of an element as `series` holds it, unless the alphabet lacks it.
  [[nodiscard]] std::optional<Letter> find(const Series& series, double element) const;
  // The runs of `series` from position `start` on, unless the alphabet lacks one of its elements.
  [[nodiscard]] std::optional<LetterRuns> try_encode(const Series& series,
                                                     std::int64_t start = 0) const;
  // For a series that the alphabet was made from.
  [[nodiscard]] LetterRuns encode(const Series& series) const { return try_encode(series).value(); }

  // What a letter stands for: the first if kind() is numbers, else the second.
  [[nodiscard]] double number(Letter letter) const;
  [[nodiscard]] std::string_view label(Letter letter) const;

 private:
  Kind kind_;
  ElementSet unnamed_;
  std::shared_ptr<const ClosedCosts> model_;
};

std::int64_t length_of(std::span<const LetterRun> runs);

// One letter an element. Check the length against the memory limit first.
Vector<Letter> expand(std::span<const LetterRun> runs);

// Shortens the runs that are longer than `longest`, and adds up cost(letter) over what it cut.
template <typename Cost>
double clip_runs(std::span<LetterRun> runs, std::int64_t longest, Cost cost) {
  double sum = 0;
  for (LetterRun& run : runs) {
    tick();
    if (run.length <= longest) continue;
    sum += static_cast<double>(run.length - longest) * cost(run.letter);
    run.length = longest;
  }
  return sum;
}

}  // namespace timewarp
