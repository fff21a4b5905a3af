#include "core/eddc/script.hpp"

#include <algorithm>

#include "core/eddc/tiles/online.hpp"
#include "core/edit/edit_distance.hpp"

namespace timewarp {
namespace {

constexpr Letter kNoLetter = ScriptWriter::kNothing;

// The substring `begin` to `end` - 1, and the letter that it grows out of or shrinks to.
struct Segment {
  Letter letter;
  std::int64_t begin;
  std::int64_t end;
};

// The cheapest of some candidates; of equal ones, the first.
template <typename Choice>
struct Cheapest {
  double cost = kInfinity;
  Choice choice{};

  void offer(double candidate, const Choice& offered) {
    if (candidate < cost) *this = {candidate, offered};
  }
};

class GrowthTracer {
 public:
  GrowthTracer(const OnlineEddc& tables, Side side)
      : side_(side),
        costs_(tables.alphabet().costs()),
        letters_(tables.alphabet().size()),
        string_(tables.letters(side)),
        grown_(tables.grown(side)) {}

  // Writes the steps between a segment and its letter, where the segment starts at `position`.
  void write(Segment segment, std::int64_t position, ScriptWriter& out) {
    trace(segment);
    if (side_ == Side::source) std::reverse(steps_.begin(), steps_.end());
    for (const Step& step : steps_) {
      const std::int64_t at = position + step.position - segment.begin;
      if (step.is_copy) {
        out.copy(side_, at, step.from);
      } else if (side_ == Side::target) {
        out.replace(at, step.from, step.to);
      } else {
        out.replace(at, step.to, step.from);
      }
    }
  }

 private:
  struct Step {
    std::int64_t position;
    Letter from;
    Letter to;
    bool is_copy;
  };
  struct Split {
    Letter letter;
    Segment left;
    Segment right;
  };

  [[nodiscard]] Cheapest<Letter> from_nothing(std::int64_t begin, std::int64_t end) const {
    Cheapest<Letter> best;
    const auto offer = [&](Letter a) {
      best.offer(costs_.add(side_, a) + grown_.at(begin, end, a), a);
    };
    offer(string_[begin]);
    for (Letter a = 0; a < letters_; ++a) offer(a);
    tick(4 * letters_);
    return best;
  }

  [[nodiscard]] Split best_split(Segment whole) const {
    Cheapest<Split> best;
    for (std::int64_t cut = whole.begin + 1; cut < whole.end; ++cut) {
      const double fresh_left = from_nothing(whole.begin, cut).cost;
      const double fresh_right = from_nothing(cut, whole.end).cost;
      const auto offer = [&](Letter a) {
        const double change = costs_.change(side_, whole.letter, a);
        const double left = grown_.at(whole.begin, cut, a);
        const double right = grown_.at(cut, whole.end, a);
        const auto split = [&](Letter in_left, Letter in_right) {
          return Split{a, {in_left, whole.begin, cut}, {in_right, cut, whole.end}};
        };
        best.offer(change + costs_.copy(side_, a) + left + right, split(a, a));
        best.offer(change + left + fresh_right, split(a, kNoLetter));
        best.offer(change + fresh_left + right, split(kNoLetter, a));
      };
      offer(whole.letter);
      for (Letter a = 0; a < letters_; ++a) offer(a);
    }
    return best.choice;
  }

  // Left parts grow first, so everything before a part is final and its position is its start.
  void trace(Segment whole) {
    steps_.clear();
    Vector<Segment> pending{whole};
    while (!pending.empty()) {
      Segment part = pending.back();
      pending.pop_back();
      if (part.letter == kNoLetter) {
        part.letter = from_nothing(part.begin, part.end).choice;
        steps_.push_back({part.begin, kNoLetter, part.letter, false});
      }
      if (part.end - part.begin == 1) {
        steps_.push_back({part.begin, part.letter, string_[part.begin], false});
        continue;
      }
      const Split split = best_split(part);
      steps_.push_back({part.begin, part.letter, split.letter, false});
      if (split.left.letter == split.right.letter) {
        steps_.push_back({part.begin, split.letter, split.letter, true});
      }
      pending.insert(pending.end(), {split.right, split.left});
    }
  }

  Side side_;
  const LetterCosts& costs_;
  Letter letters_;
  std::span<const Letter> string_;
  const TileMatrix& grown_;
  Vector<Step> steps_;
};

// Matching segments of source and target, from the last to the first.
Vector<std::array<Segment, 2>> trace_segments(const OnlineEddc& tables) {
  const PrefixTable& prefixes = tables.prefixes();
  Vector<std::array<Segment, 2>> pairs;
  std::int64_t i = tables.length(Side::source);
  std::int64_t j = tables.length(Side::target);
  while (i > 0) {
    Cheapest<Segment> shrunk;
    for (std::int64_t k = i - 1; k >= 0; --k) {
      const auto offer = [&](Letter a) {
        shrunk.offer(tables.grown(Side::source).at(k, i, a) + prefixes.open(k, j, a), {a, k, i});
      };
      offer(tables.letters(Side::source)[k]);
      for (Letter a = 0; a < tables.alphabet().size(); ++a) offer(a);
      tick(8 * tables.alphabet().size());
    }
    const Letter letter = shrunk.choice.letter;
    i = shrunk.choice.begin;
    Cheapest<Segment> grown;
    for (std::int64_t h = j - 1; h >= 0; --h) {
      grown.offer(prefixes.distance(i, h) + tables.grown(Side::target).at(h, j, letter),
                  {letter, h, j});
    }
    tick(8 * j);
    j = grown.choice.begin;
    pairs.push_back({shrunk.choice, grown.choice});
  }
  return pairs;
}

void write_with_copies(const OnlineEddc& tables, ScriptWriter& out) {
  static_cast<void>(tables.distance());  // raises if it overflows, and no path would be finite
  GrowthTracer shrink(tables, Side::source);
  GrowthTracer grow(tables, Side::target);
  const std::int64_t m = tables.length(Side::source);
  const std::int64_t n = tables.length(Side::target);
  if (m == 0) return grow.write({kNoLetter, 0, n}, 0, out);
  if (n == 0) return shrink.write({kNoLetter, 0, m}, 0, out);
  const Vector<std::array<Segment, 2>> pairs = trace_segments(tables);
  for (auto pair = pairs.rbegin(); pair != pairs.rend(); ++pair) {
    const auto& [from, to] = *pair;
    shrink.write(from, to.begin, out);
    grow.write(to, to.begin, out);
  }
}

enum class Move : std::uint8_t { mut, del, ins };

// The best first move from each pair of suffixes, so that the script can be read off forwards.
Vector<Move> first_moves(const ClosedCosts& model, std::span<const Letter> from,
                         std::span<const Letter> to) {
  const LetterCosts& costs = model.closed;
  const std::int64_t width = std::ssize(to) + 1;
  Vector<Move> moves = filled((std::ssize(from) + 1) * width, Move::ins);
  Vector<double> rest = filled(width, 0.0);
  for (std::int64_t j = width - 2; j >= 0; --j) {
    rest[j] = rest[j + 1] + costs.ins(to[j]);
    tick();
  }
  for (std::int64_t i = std::ssize(from) - 1; i >= 0; --i) {
    const double deletion = costs.del(from[i]);
    double diagonal = std::exchange(rest.back(), rest.back() + deletion);
    moves[i * width + width - 1] = Move::del;
    for (std::int64_t j = width - 2; j >= 0; --j) {
      Cheapest<Move> best{diagonal + costs.mut(from[i], to[j]), Move::mut};
      best.offer(rest[j] + deletion, Move::del);
      best.offer(rest[j + 1] + costs.ins(to[j]), Move::ins);
      diagonal = std::exchange(rest[j], best.cost);
      moves[i * width + j] = best.choice;
      tick();
    }
  }
  static_cast<void>(model.distance_of(rest[0]));  // raises if it overflows
  return moves;
}

void write_without_copies(const Alphabet& alphabet, LetterRuns source, LetterRuns target,
                          ScriptWriter& out) {
  const std::int64_t start = trim_shared_ends(source, target);
  const std::int64_t m = length_of(source);
  const std::int64_t n = length_of(target);
  require_memory(static_cast<double>(m + 1) * static_cast<double>(n + 1) +
                     static_cast<double>(m + n) * (sizeof(Letter) + sizeof(ScriptStep)),
                 "the script", "Compare shorter series.");
  const Vector<Letter> from = expand(source);
  const Vector<Letter> to = expand(target);
  const Vector<Move> moves = first_moves(alphabet.model(), from, to);
  for (std::int64_t i = 0, j = 0; i < m || j < n;) {
    const Move move = moves[i * (n + 1) + j];
    const std::int64_t position = start + j;
    out.replace(position, move == Move::ins ? kNoLetter : from[i++],
                move == Move::del ? kNoLetter : to[j++]);
    tick();
  }
}

}  // namespace

EditScript eddc_script(EditCosts& costs, const Series& source, const Series& target) {
  EditScript script{Alphabet(costs, source, target), {}};
  if (std::ranges::equal(source.content(), target.content())) return script;
  const Alphabet& alphabet = script.alphabet;
  ScriptWriter out(alphabet, script.steps);
  if (alphabet.model().copies_help) {
    write_with_copies(OnlineEddc(costs, source, target), out);
  } else {
    write_without_copies(alphabet, alphabet.encode(source), alphabet.encode(target), out);
  }
  return script;
}

}  // namespace timewarp
