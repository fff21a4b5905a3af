#include "core/edit/alphabet.hpp"

#include "core/series/run_lists.hpp"

namespace timewarp {

Alphabet::Alphabet(EditCosts& costs, const Series& source, const Series& target)
    : kind_(source.empty() ? target.kind() : source.kind()) {
  require_same_type(source.type(), target.type());
  require_one_channel((source.empty() ? target : source).type(), "an edit distance");
  const ElementSet& names = costs.names(kind_);
  unnamed_.labels.reserve(source.label_count() + target.label_count());
  for (const Series* series : {&source, &target}) {
    for (std::int64_t index = 0; index < series->label_count(); ++index) {
      if (!names.find(series->label(index))) unnamed_.labels.emplace_back(series->label(index));
      tick(16);
    }
    for (const double number : series->entry_numbers()) {
      if (!names.find(number)) unnamed_.numbers.push_back(number);
      tick(4);
    }
  }
  unnamed_.sort();
  model_ = costs.model(kind_, unnamed_.size());
}

std::int64_t Alphabet::bytes() const {
  std::size_t total =
      unnamed_.numbers.capacity() * sizeof(double) + unnamed_.labels.capacity() * sizeof(String);
  for (const String& label : unnamed_.labels) total += label.size();
  return static_cast<std::int64_t>(total) + model_->bytes();
}

std::optional<Letter> Alphabet::find(const Series& series, double element) const {
  if (series.kind() != kind_) return std::nullopt;
  const auto find_in = [&](const ElementSet& set) {
    return kind_ == Kind::numbers ? set.find(element) : set.find(series.label_of(element));
  };
  tick(16);
  if (const auto index = find_in(model_->names)) return static_cast<Letter>(*index);
  if (const auto index = find_in(unnamed_)) return named() + static_cast<Letter>(*index);
  return std::nullopt;
}

std::optional<LetterRuns> Alphabet::try_encode(const Series& series, std::int64_t start) const {
  constexpr Letter kUnknown = -1;
  Vector<Letter> of_label = filled(series.label_count(), kUnknown);
  LetterRuns runs;
  if (start == 0) runs.reserve(series.run_count());
  SeriesReader reader(series, start);
  while (const std::optional<Run> run = reader.next_run()) {
    Letter of_number = kUnknown;
    Letter& letter = of_label.empty() ? of_number : of_label[static_cast<std::size_t>(run->value)];
    if (letter == kUnknown) letter = find(series, run->value).value_or(kUnknown);
    if (letter == kUnknown) return std::nullopt;
    runs.push_back({letter, run->length});
  }
  return runs;
}

double Alphabet::number(Letter letter) const {
  return letter < named() ? model_->names.numbers[letter] : unnamed_.numbers[letter - named()];
}

std::string_view Alphabet::label(Letter letter) const {
  return letter < named() ? model_->names.labels[letter] : unnamed_.labels[letter - named()];
}

std::int64_t length_of(std::span<const LetterRun> runs) { return total_length(runs); }

Vector<Letter> expand(std::span<const LetterRun> runs) {
  Vector<Letter> letters;
  expand_runs(runs, &LetterRun::letter, letters);
  return letters;
}

}  // namespace timewarp
