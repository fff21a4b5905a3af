// The recurrences of growth_table.hpp and prefix_table.hpp on plain tables of doubles, a letter at
// a time on either string. A letter adds a column to its own string's first stage, and a row or a
// column to the second, in O(letters) products of a matrix and a vector.
#pragma once

#include <array>
#include <cassert>

#include "core/eddc/plain/plain_product.hpp"
#include "core/edit/alphabet.hpp"

namespace timewarp {

// The first stage of one string. Entry [i][j] is mirrored at [j][i], so that a column can be read
// as a row.
template <typename Product>
class PlainGrowth {
 public:
  PlainGrowth(const Alphabet& alphabet, Side side, std::int64_t room,
              const typename Product::Setup& setup)
      : costs_(alphabet.costs()),
        side_(side),
        fresh_(room + 1, room + 1),
        beside_(alphabet.size(), room + 1),
        keep_right_(alphabet.size(), Product(setup, fresh_, RowPart::after_diagonal)),
        split_(filled(alphabet.size(), 0.0)) {
    grown_.reserve(alphabet.size());
    for (Letter a = 0; a < alphabet.size(); ++a)
      keep_left_.emplace_back(setup, grown_.emplace_back(room + 1, room + 1),
                              RowPart::after_diagonal);
  }
  PlainGrowth(const PlainGrowth&) = delete;
  PlainGrowth& operator=(const PlainGrowth&) = delete;

  [[nodiscard]] std::int64_t length() const { return length_; }
  [[nodiscard]] const PlainMatrix& grown(Letter letter) const { return grown_[letter]; }
  [[nodiscard]] double from_nothing() const { return fresh_[0][length_]; }

  void append(Letter letter) {
    assert(length_ + 1 < fresh_.rows());

    const auto letters = static_cast<Letter>(grown_.size());
    const std::int64_t j = ++length_;
    for (Letter a = 0; a < letters; ++a) {
      keep_left_[a].start(beside_[a], j, j + 1);
      keep_right_[a].start(grown_[a][j], j, j + 1);
    }
    for (std::int64_t i = j - 1; i >= 0; --i) {
      for (Letter a = 0; a < letters; ++a) {
        const double single = a == letter ? 0 : kInfinity;
        split_[a] = i == j - 1 ? single : std::min(keep_left_[a].at(i), keep_right_[a].at(i));
      }
      double fresh = kInfinity;
      for (Letter a = 0; a < letters; ++a) {
        double best = kInfinity;
        for (Letter b = 0; b < letters; ++b)
          best = std::min(best, costs_.change(side_, a, b) + split_[b]);
        grown_[a][i][j] = grown_[a][j][i] = best;
        fresh = std::min(fresh, costs_.add(side_, a) + best);
        tick(letters);
      }
      fresh_[i][j] = fresh_[j][i] = fresh;
      for (Letter a = 0; a < letters; ++a)
        beside_[a][i] = std::min(fresh, costs_.copy(side_, a) + grown_[a][j][i]);
    }
  }

 private:
  const LetterCosts& costs_;
  Side side_;
  std::int64_t length_ = 0;
  Vector<PlainMatrix> grown_;  // by letter
  PlainMatrix fresh_;
  PlainMatrix beside_;
  // A split leaves the letter in its left part, with something beside it, or in its right part.
  Vector<Product> keep_left_;
  Vector<Product> keep_right_;
  Vector<double> split_;
};

template <typename Product>
class LetterTables {
 public:
  // With room for so many letters of the source and of the target. The other two must outlive it.
  LetterTables(const Alphabet& alphabet, std::array<std::int64_t, 2> room,
               const typename Product::Setup& setup)
      : sides_{{{alphabet, Side::source, room[0], room[1], setup},
                {alphabet, Side::target, room[1], room[0], setup}}} {}

  static double bytes_for(const Alphabet& alphabet, std::array<std::int64_t, 2> room) {
    const double letters = alphabet.size();
    const auto m = static_cast<double>(room[0] + 1);
    const auto n = static_cast<double>(room[1] + 1);
    return ((letters + 1) * (m * m + n * n) + 2 * m * n + letters * (m + n)) * sizeof(double);
  }

  // The distance's last part is a stretch of each string that meets the other in one letter.
  void append(Side side, Letter letter) {
    Half& own = sides_[static_cast<int>(side)];
    Half& other = sides_[1 - static_cast<int>(side)];
    own.growth.append(letter);
    const std::int64_t j = own.growth.length();
    const std::int64_t m = other.growth.length();
    double* const sums = own.distances[j];
    std::fill_n(sums, m + 1, kInfinity);
    sums[0] = own.growth.from_nothing();
    for (std::size_t a = 0; m > 0 && a < other.closing.size(); ++a) {
      other.opening.start(own.growth.grown(a)[j], j, m + 1);
      for (std::int64_t i = 0; i <= m; ++i) other.open[i] = other.opening.at(i);
      other.closing[a].start(other.open.data(), m + 1, m + 1);
      for (std::int64_t i = 1; i <= m; ++i) sums[i] = std::min(sums[i], other.closing[a].at(i));
    }
    for (std::int64_t i = 0; i <= m; ++i) other.distances[i][j] = sums[i];
  }

  [[nodiscard]] double sum() const {
    return sides_[0].distances[sides_[0].growth.length()][sides_[1].growth.length()];
  }

 private:
  struct Half {
    Half(const Alphabet& alphabet, Side side, std::int64_t room, std::int64_t other_room,
         const typename Product::Setup& setup)
        : growth(alphabet, side, room, setup),
          distances(room + 1, other_room + 1),
          opening(setup, distances, RowPart::all),
          open(filled(room + 1, 0.0)) {
      for (Letter a = 0; a < alphabet.size(); ++a)
        closing.emplace_back(setup, growth.grown(a), RowPart::before_diagonal);
    }

    PlainGrowth<Product> growth;
    PlainMatrix distances;  // a row for each prefix of this string
    // For a letter on the other string.
    Product opening;
    Vector<Product> closing;
    Vector<double> open;
  };

  std::array<Half, 2> sides_;
};

}  // namespace timewarp
