#include "core/eddc/plain/by_columns.hpp"

namespace timewarp {
namespace {

template <typename Tables>
double sum_of_all(Tables& tables, std::span<const Letter> source, std::span<const Letter> target) {
  for (const Letter letter : source) tables.append(Side::source, letter);
  for (const Letter letter : target) tables.append(Side::target, letter);
  return tables.sum();
}

// The most that one more letter at the end of a string, which is not empty, changes any distance.
double largest_step(const Alphabet& alphabet) {
  const LetterCosts& costs = alphabet.costs();
  const Letter letters = alphabet.model().distinct_letters;
  double step = 0;
  for (const Side side : {Side::source, Side::target}) {
    for (Letter a = 0; a < letters; ++a) {
      for (Letter b = 0; b < letters; ++b) {
        step = std::max(
            step, std::min(costs.add(side, a), costs.copy(side, b) + costs.change(side, b, a)));
      }
      tick(letters);
    }
  }
  return step;
}

constexpr std::string_view kLeaveOutMethod = "Leave out method: the others need less.";

}  // namespace

double basic_sum(const Alphabet& alphabet, std::span<const LetterRun> source,
                 std::span<const LetterRun> target) {
  using Tables = LetterTables<PlainProduct>;
  const std::array room{length_of(source), length_of(target)};
  require_memory(Tables::bytes_for(alphabet, room), "method basic", kLeaveOutMethod);
  Tables tables(alphabet, room, {});
  return sum_of_all(tables, expand(source), expand(target));
}

DiscreteEddc::DiscreteEddc(const Alphabet& alphabet, std::array<std::int64_t, 2> room)
    : alphabet_(alphabet), room_(room) {
  build();
}

void DiscreteEddc::build() {
  tables_.reset();
  shapes_.reset();
  const double step = largest_step(alphabet_);
  const int piece_length = PieceShapes::piece_length_for(step, room_[0], room_[1]);
  const auto m = static_cast<double>(room_[0] + 1);
  const auto n = static_cast<double>(room_[1] + 1);
  const double letters = alphabet_.size();
  // Those of both first stages, and of the second for letters of the target. Letters of the source
  // that come after some of those take more.
  const double entries = (letters + 1) * (m * m + n * n) / 2 + letters * m * m / 2 + m * n;
  require_memory(LetterTables<LookupProduct>::bytes_for(alphabet_, room_) +
                     PieceShapes::bytes_for(step, piece_length, entries),
                 "method discrete", kLeaveOutMethod);
  sum_of_all(tables_.emplace(alphabet_, room_, shapes_.emplace(step, piece_length)), letters_[0],
             letters_[1]);
}

void DiscreteEddc::append(Side side, Letter letter) {
  const int index = static_cast<int>(side);
  if (std::ssize(letters_[index]) == room_[index]) {
    room_[index] = 2 * room_[index] + 1;
    build();
  }
  letters_[index].push_back(letter);
  tables_->append(side, letter);
}

double discrete_sum(const Alphabet& alphabet, std::span<const LetterRun> source,
                    std::span<const LetterRun> target) {
  DiscreteEddc online(alphabet, {length_of(source), length_of(target)});
  return sum_of_all(online, expand(source), expand(target));
}

}  // namespace timewarp
