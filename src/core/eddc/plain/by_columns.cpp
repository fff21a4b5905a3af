#include "core/eddc/plain/by_columns.hpp"

#include "core/eddc/plain/lookup_product.hpp"

namespace timewarp {
namespace {

// Entry [i][j] is mirrored at [j][i], so that a column can be read as a row.
struct PlainGrowth {
  Vector<PlainMatrix> grown;  // by letter
  PlainMatrix fresh;
};

template <typename Product>
PlainGrowth grow_by_columns(const Alphabet& alphabet, Side side, std::span<const Letter> string,
                            const typename Product::Setup& setup) {
  const LetterCosts& costs = alphabet.costs();
  const Letter letters = alphabet.size();
  const std::int64_t size = std::ssize(string) + 1;
  PlainGrowth table{{}, PlainMatrix(size, size)};
  table.grown.reserve(letters);
  // A split leaves the letter in its left part, with something beside it, or in its right part.
  Vector<Product> keep_left;
  Vector<Product> keep_right(letters, Product(setup, table.fresh, RowPart::after_diagonal));
  for (Letter a = 0; a < letters; ++a) {
    keep_left.emplace_back(setup, table.grown.emplace_back(size, size), RowPart::after_diagonal);
  }
  PlainMatrix beside(letters, size);
  Vector<double> split = filled(letters, 0.0);

  for (std::int64_t j = 1; j < size; ++j) {
    for (Letter a = 0; a < letters; ++a) {
      keep_left[a].start(beside[a], j);
      keep_right[a].start(table.grown[a][j], j);
    }
    for (std::int64_t i = j - 1; i >= 0; --i) {
      for (Letter a = 0; a < letters; ++a) {
        const double single = a == string[i] ? 0 : kInfinity;
        split[a] = i == j - 1 ? single : std::min(keep_left[a].at(i), keep_right[a].at(i));
      }
      double fresh = kInfinity;
      for (Letter a = 0; a < letters; ++a) {
        double best = kInfinity;
        for (Letter b = 0; b < letters; ++b)
          best = std::min(best, costs.change(side, a, b) + split[b]);
        table.grown[a][i][j] = table.grown[a][j][i] = best;
        fresh = std::min(fresh, costs.add(side, a) + best);
        tick(letters);
      }
      table.fresh[i][j] = table.fresh[j][i] = fresh;
      for (Letter a = 0; a < letters; ++a) {
        beside[a][i] = std::min(fresh, costs.copy(side, a) + table.grown[a][j][i]);
      }
    }
  }
  return table;
}

template <typename Product>
double sum_by_columns(const Alphabet& alphabet, std::span<const LetterRun> source,
                      std::span<const LetterRun> target, const typename Product::Setup& setup) {
  const PlainGrowth from = grow_by_columns<Product>(alphabet, Side::source, expand(source), setup);
  const PlainGrowth to = grow_by_columns<Product>(alphabet, Side::target, expand(target), setup);
  const std::int64_t m = from.fresh.rows() - 1;
  const std::int64_t n = to.fresh.rows() - 1;
  PlainMatrix distances(m + 1, n + 1);
  for (std::int64_t i = 1; i <= m; ++i) distances[i][0] = from.fresh[0][i];
  Product opening(setup, distances, RowPart::all);
  Vector<Product> closing;
  for (const PlainMatrix& shrunk : from.grown)
    closing.emplace_back(setup, shrunk, RowPart::before_diagonal);
  Vector<double> open = filled(m + 1, 0.0);

  for (std::int64_t j = 1; j <= n; ++j) {
    distances[0][j] = to.fresh[0][j];
    for (Letter a = 0; a < alphabet.size(); ++a) {
      opening.start(to.grown[a][j], j);
      for (std::int64_t i = 0; i <= m; ++i) open[i] = opening.at(i);
      closing[a].start(open.data(), m + 1);
      for (std::int64_t i = 1; i <= m; ++i) {
        distances[i][j] = std::min(a == 0 ? kInfinity : distances[i][j], closing[a].at(i));
      }
    }
  }
  return distances[m][n];
}

double plain_bytes(const Alphabet& alphabet, double m, double n) {
  const double letters = alphabet.size();
  return ((letters + 1) * (m * m + n * n) + m * n + letters * std::max(m, n)) * sizeof(double);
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
  require_memory(plain_bytes(alphabet, static_cast<double>(length_of(source) + 1),
                             static_cast<double>(length_of(target) + 1)),
                 "method basic", kLeaveOutMethod);
  return sum_by_columns<PlainProduct>(alphabet, source, target, {});
}

double discrete_sum(const Alphabet& alphabet, std::span<const LetterRun> source,
                    std::span<const LetterRun> target) {
  const double step = largest_step(alphabet);
  const int piece_length =
      PieceShapes::piece_length_for(step, length_of(source), length_of(target));
  const auto m = static_cast<double>(length_of(source) + 1);
  const auto n = static_cast<double>(length_of(target) + 1);
  const double letters = alphabet.size();
  const double entries = std::max((letters + 1) * n * n / 2, (letters + 1) * m * m / 2 + m * n);
  require_memory(plain_bytes(alphabet, m, n) + PieceShapes::bytes_for(step, piece_length, entries),
                 "method discrete", kLeaveOutMethod);
  return sum_by_columns<LookupProduct>(alphabet, source, target, PieceShapes(step, piece_length));
}

}  // namespace timewarp
