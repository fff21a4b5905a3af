#include "core/eddc/plain/lookup_product.hpp"

#include <array>
#include <cmath>

namespace timewarp {
namespace {

constexpr int kLongestPiece = 8;
using PieceValues = std::array<double, kLongestPiece>;

double shape_count(double step, int length) { return std::pow(2 * step + 1, length - 1); }

double minimum_count(double step, int length) {
  return shape_count(step, length) * shape_count(step, length) * 4 * step * (length - 1);
}

RelativePiece relative_to(double base, EncodedPiece piece) {
  return {static_cast<std::int16_t>(piece.first - base), static_cast<std::uint16_t>(piece.shape)};
}

}  // namespace

int PieceShapes::piece_length_for(double step, std::int64_t m, std::int64_t n) {
  // The table of minima must be small, and not much larger than the work that it serves. That also
  // keeps a RelativePiece in range.
  const auto total = static_cast<double>(m + n);
  const double most_minima = std::clamp(total * total * total, 0x1p14, 0x1p22);
  int length = 1;
  while (length < kLongestPiece && minimum_count(step, length + 1) <= most_minima &&
         (length == 1 || shape_count(step, length + 1) <= std::sqrt(total))) {
    ++length;
  }
  return length;
}

double PieceShapes::bytes_for(double step, int piece_length, double entries) {
  const double blocks = entries / (piece_length * piece_length);
  return (blocks * shape_count(step, piece_length) + minimum_count(step, piece_length)) *
         sizeof(RelativePiece);
}

PieceShapes::PieceShapes(double step, int piece_length)
    : length_(piece_length),
      step_(piece_length == 1 ? 0 : static_cast<int>(step)),
      reach_(2 * step_ * (length_ - 1)) {
  const int base = 2 * step_ + 1;
  for (int digit = 1; digit < length_; ++digit) count_ *= base;
  refill(values_, count_ * length_, 0.0);
  for (std::int64_t shape = 0; shape < count_; ++shape) {
    double* const piece = &values_[shape * length_];
    std::int64_t digits = shape;
    for (int at = 1; at < length_; ++at, digits /= base) {
      piece[at] = piece[at - 1] + static_cast<double>(digits % base - step_);
    }
  }
  refill(minima_, count_ * count_ * 2 * reach_, {});
  for (std::int64_t a = 0; a < count_; ++a) {
    for (int gap = 1 - reach_; gap < reach_; ++gap) {
      for (std::int64_t b = 0; b < count_; ++b) {
        PieceValues lowest;
        for (int at = 0; at < length_; ++at)
          lowest[at] = std::min(values(a)[at], gap + values(b)[at]);
        minima_[minimum_index(a, gap, b)] = relative_to(0, encode(lowest.data()));
      }
      tick(count_ * length_);
    }
  }
}

EncodedPiece PieceShapes::encode(const double* values) const {
  std::int64_t shape = 0;
  for (int at = length_ - 1; at > 0; --at) {
    shape =
        shape * (2 * step_ + 1) + static_cast<std::int64_t>(values[at] - values[at - 1]) + step_;
  }
  return {values[0], shape};
}

LookupProduct::LookupProduct(const PieceShapes& shapes, const PlainMatrix& matrix, RowPart part)
    : shapes_(&shapes),
      matrix_(&matrix),
      part_(part),
      piece_length_(shapes.piece_length()),
      tables_(
          std::allocate_shared<Tables>(Allocator<Tables>(), (matrix.rows() - 1) / piece_length_)),
      pieces_(filled(matrix.columns() / piece_length_, EncodedPiece{})) {}

void LookupProduct::start(const double* column, std::int64_t length, std::int64_t rows) {
  block_rows_ = (rows - 1) / piece_length_;
  column_ = column;
  length_ = length;
  encoded_ = {};
  block_row_ = -1;
}

// The blocks whose entries are terms of every row of a block row.
LookupProduct::Blocks LookupProduct::blocks_of(std::int64_t block_row, std::int64_t length) const {
  return {part_ == RowPart::after_diagonal ? block_row + 1 : 0,
          part_ == RowPart::before_diagonal ? block_row : (length - 1) / piece_length_};
}

void LookupProduct::encode_column(Blocks blocks) {
  if (encoded_.begin == encoded_.end) encoded_ = {blocks.begin, blocks.begin};
  const auto encode = [&](std::int64_t block) {
    pieces_[block] = shapes_->encode(column_ + first_of(block));
  };
  while (encoded_.begin > blocks.begin) encode(--encoded_.begin);
  while (encoded_.end < blocks.end) encode(encoded_.end++);
}

void LookupProduct::tabulate(std::int64_t block_row, Blocks blocks) {
  Vector<RelativePiece>& table = (*tables_)[block_row];
  const std::int64_t count = shapes_->count();
  table.reserve((blocks_of(block_row, matrix_->columns()).end - blocks.begin) * count);
  const std::int64_t top = first_of(block_row);
  for (std::int64_t block = blocks.begin + std::ssize(table) / count; block < blocks.end; ++block) {
    const std::int64_t left = first_of(block);
    for (std::int64_t shape = 0; shape < count; ++shape) {
      PieceValues product;
      for (int row = 0; row < piece_length_; ++row) {
        product[row] =
            lowest_sum((*matrix_)[top + row] + left, shapes_->values(shape), 0, piece_length_);
      }
      table.push_back(relative_to((*matrix_)[top][left], shapes_->encode(product.data())));
    }
  }
}

void LookupProduct::multiply(std::int64_t block_row) {
  block_row_ = block_row;
  covered_ = blocks_of(block_row, length_);
  if (covered_.begin >= covered_.end) return;
  encode_column(covered_);
  tabulate(block_row, covered_);
  const double* const corners = (*matrix_)[first_of(block_row)];
  const RelativePiece* table = (*tables_)[block_row].data();
  EncodedPiece best{kInfinity, 0};
  for (std::int64_t block = covered_.begin; block < covered_.end; ++block) {
    const EncodedPiece& piece = pieces_[block];
    const RelativePiece found = table[piece.shape];
    best =
        shapes_->lower(best, {corners[first_of(block)] + piece.first + found.first, found.shape});
    table += shapes_->count();
  }
  product_ = best;
  tick(covered_.end - covered_.begin);
}

double LookupProduct::at(std::int64_t row) {
  const Terms terms(part_, row, length_);
  const double* const entries = (*matrix_)[row];
  const std::int64_t block_row = (row - 1) / piece_length_;
  const bool in_block = row > 0 && block_row < block_rows_;
  if (in_block && block_row != block_row_) multiply(block_row);
  if (!in_block || covered_.begin >= covered_.end) {
    return lowest_sum(entries, column_, terms.begin, terms.end);
  }
  return std::min({product_.first + shapes_->values(product_.shape)[row - first_of(block_row)],
                   lowest_sum(entries, column_, terms.begin, first_of(covered_.begin)),
                   lowest_sum(entries, column_, first_of(covered_.end), terms.end)});
}

}  // namespace timewarp
