#include "core/eddc/edit_distance.hpp"

#include <bit>

#include "core/eddc/edit_sweep.hpp"

namespace timewarp {
namespace {

// Takes the shared letters off two ranges of runs, and moves each past the runs that it emptied.
template <typename Iterator>
std::int64_t take_shared(Iterator& a, Iterator a_end, Iterator& b, Iterator b_end) {
  std::int64_t taken = 0;
  while (a != a_end && b != b_end && a->letter == b->letter) {
    const std::int64_t shared = std::min(a->length, b->length);
    taken += shared;
    if ((a->length -= shared) == 0) ++a;
    if ((b->length -= shared) == 0) ++b;
    tick();
  }
  return taken;
}

// Crosses the table in strips of 64 rows. `steps` carries the differences along a strip's last row
// to the next strip: bit 0 for +1, bit 1 for -1.
std::int64_t levenshtein(std::span<const Letter> rows, std::span<const Letter> columns,
                         Letter alphabet_size) {
  using Word = std::uint64_t;
  Vector<Word> matches = filled<Word>(alphabet_size, 0);
  Vector<std::uint8_t> carried = filled<std::uint8_t>(std::ssize(columns), 1);
  std::uint8_t* const steps = carried.data();
  std::int64_t distance = std::ssize(columns);
  for (std::size_t top = 0; top < rows.size(); top += 64) {
    const auto strip = rows.subspan(top, std::min<std::size_t>(64, rows.size() - top));
    for (std::size_t row = 0; row < strip.size(); ++row) matches[strip[row]] |= Word{1} << row;
    const Word* const match_of = matches.data();
    Word up = ~Word{0};
    Word down = 0;
    for (std::int64_t left = 0; left < std::ssize(columns); left += kPollInterval) {
      const std::int64_t right = std::min(left + kPollInterval, std::ssize(columns));
      for (std::int64_t column = left; column < right; ++column) {
        const Word rise_in = steps[column] & 1U;
        const Word fall_in = steps[column] >> 1U;
        const Word match = match_of[columns[column]];
        const Word free_down = match | down;
        const Word free_across = ((((match | fall_in) & up) + up) ^ up) | match | fall_in;
        const Word rise = down | ~(free_across | up);
        const Word fall = up & free_across;
        steps[column] = static_cast<std::uint8_t>(rise >> 63U | fall >> 63U << 1U);
        const Word rise_above = rise << 1U | rise_in;
        up = fall << 1U | fall_in | ~(free_down | rise_above);
        down = rise_above & free_down;
      }
      tick(right - left);
    }
    const Word used = ~Word{0} >> (64 - strip.size());
    distance += std::popcount(up & used) - std::popcount(down & used);
    for (const Letter letter : strip) matches[letter] = 0;
    tick(64);
  }
  return distance;
}

}  // namespace

std::int64_t trim_shared_ends(LetterRuns& source, LetterRuns& target) {
  auto source_last = source.rbegin();
  auto target_last = target.rbegin();
  take_shared(source_last, source.rend(), target_last, target.rend());
  source.erase(source_last.base(), source.end());
  target.erase(target_last.base(), target.end());
  auto source_first = source.begin();
  auto target_first = target.begin();
  const std::int64_t start = take_shared(source_first, source.end(), target_first, target.end());
  source.erase(source.begin(), source_first);
  target.erase(target.begin(), target_first);
  return start;
}

double edit_sum(const Alphabet& alphabet, LetterRuns source, LetterRuns target) {
  const LetterCosts& costs = alphabet.costs();
  trim_shared_ends(source, target);
  double clipped = clip_runs(source, length_of(target), [&](Letter a) { return costs.del(a); });
  clipped += clip_runs(target, length_of(source), [&](Letter a) { return costs.ins(a); });
  const auto letters = static_cast<double>(length_of(source) + length_of(target));
  if (letters == 0) return clipped;

  const bool by_bits = alphabet.model().levenshtein;
  require_memory(letters * (sizeof(Letter) + (by_bits ? 1 : kEditSweepBytes)), "the edit distance",
                 "Compare shorter series.");
  const Vector<Letter> rows = expand(source);
  const Vector<Letter> columns = expand(target);
  if (by_bits) {
    return clipped +
           costs.ins(0) * static_cast<double>(levenshtein(rows, columns, alphabet.size()));
  }
  Vector<double> column = first_edit_column(alphabet.model(), rows);
  advance_edit_column(alphabet.model(), rows, columns, column);
  return clipped + column.back();
}

double edit_distance(EditCosts& costs, const Series& source, const Series& target) {
  const Alphabet alphabet(costs, source, target);
  return alphabet.model().distance_of(
      edit_sum(alphabet, alphabet.encode(source), alphabet.encode(target)));
}

}  // namespace timewarp
