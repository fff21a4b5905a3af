#include "core/edit/edit_distance.hpp"

#include "core/edit/edit_sweep.hpp"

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

  require_memory(letters * (sizeof(Letter) + edit_sweep_bytes(alphabet.model())),
                 "the edit distance", "Compare shorter series.");
  const Vector<Letter> rows = expand(source);
  const Vector<Letter> columns = expand(target);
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
