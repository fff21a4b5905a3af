// The min-plus product of a matrix and a column by table look-ups (the D-discrete product of
// Pinhas et al.), for integers that differ by at most `step` from one row to the next.
//
// A piece of q such values is its first value and one of (2 step + 1)^(q - 1) shapes. Each q by q
// block of the matrix has a table of its product with every shape, and one shared table holds the
// minimum of any two shapes at any distance where they can cross. Two look-ups so replace q^2
// terms.
#pragma once

#include <cstdint>
#include <memory>

#include "core/eddc/plain/plain_product.hpp"

namespace timewarp {

struct EncodedPiece {
  double first;
  std::int64_t shape;
};

// A piece whose first value is near a known one.
struct RelativePiece {
  std::int16_t first;
  std::uint16_t shape;
};

class PieceShapes {
 public:
  // q grows with the logarithm of m + n. It is 1 if `step` is too large for any longer piece.
  static int piece_length_for(double step, std::int64_t m, std::int64_t n);
  // The tables of the blocks that cover this many matrix entries, and the shared ones.
  static double bytes_for(double step, int piece_length, double entries);

  PieceShapes(double step, int piece_length);

  [[nodiscard]] int piece_length() const { return length_; }
  [[nodiscard]] std::int64_t count() const { return count_; }
  // The values of a shape, the first of them 0.
  [[nodiscard]] const double* values(std::int64_t shape) const { return &values_[shape * length_]; }
  [[nodiscard]] EncodedPiece encode(const double* values) const;

  [[nodiscard]] EncodedPiece lower(EncodedPiece a, EncodedPiece b) const {
    const double gap = b.first - a.first;
    if (gap >= reach_) return a;
    if (gap <= -reach_) return b;
    const RelativePiece found = minima_[minimum_index(a.shape, static_cast<int>(gap), b.shape)];
    return {a.first + found.first, found.shape};
  }

 private:
  [[nodiscard]] std::int64_t minimum_index(std::int64_t a, int gap, std::int64_t b) const {
    return (a * 2 * reach_ + reach_ + gap) * count_ + b;
  }

  int length_;
  int step_;
  int reach_;  // pieces that start this far apart cannot cross
  std::int64_t count_ = 1;
  Vector<double> values_;
  Vector<RelativePiece> minima_;
};

// A block gets its table when a product first covers it, so the matrix may grow by rows and
// columns. Row and column 0 stay outside the blocks: they stand for empty strings, and their steps
// can be larger. Copies share the tables, and can be on different columns.
class LookupProduct {
 public:
  using Setup = PieceShapes;

  LookupProduct(const PieceShapes& shapes, const PlainMatrix& matrix, RowPart part);

  void start(const double* column, std::int64_t length, std::int64_t rows);
  [[nodiscard]] double at(std::int64_t row);

 private:
  using Tables = Vector<Vector<RelativePiece>>;  // by block row; block by block, shape by shape
  struct Blocks {
    std::int64_t begin;
    std::int64_t end;
  };

  [[nodiscard]] std::int64_t first_of(std::int64_t block) const {
    return 1 + block * piece_length_;
  }
  [[nodiscard]] Blocks blocks_of(std::int64_t block_row, std::int64_t length) const;
  void encode_column(Blocks blocks);
  void tabulate(std::int64_t block_row, Blocks blocks);
  void multiply(std::int64_t block_row);

  const PieceShapes* shapes_;
  const PlainMatrix* matrix_;
  RowPart part_;
  int piece_length_;
  std::shared_ptr<Tables> tables_;

  const double* column_ = nullptr;
  std::int64_t length_ = 0;
  std::int64_t block_rows_ = 0;  // that are complete
  Vector<EncodedPiece> pieces_;
  Blocks encoded_{};

  // The last block row that was multiplied, the blocks that took part, and their product.
  std::int64_t block_row_ = -1;
  Blocks covered_{};
  EncodedPiece product_{};
};

}  // namespace timewarp
