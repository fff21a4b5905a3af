// Min-plus products of a plain matrix and a column, while both are still being filled in.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/costs/cell_cost.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

class PlainMatrix {
 public:
  PlainMatrix(std::int64_t rows, std::int64_t columns)
      : rows_(rows), columns_(columns), cells_(filled(rows * columns, 0.0)) {}

  [[nodiscard]] std::int64_t rows() const { return rows_; }
  [[nodiscard]] std::int64_t columns() const { return columns_; }
  double* operator[](std::int64_t row) { return cells_.data() + row * columns_; }
  const double* operator[](std::int64_t row) const { return cells_.data() + row * columns_; }

 private:
  std::int64_t rows_;
  std::int64_t columns_;
  Vector<double> cells_;
};

// The entries of a row that a product reads, up to the length of the column.
enum class RowPart : std::uint8_t { after_diagonal, before_diagonal, all };

struct Terms {
  Terms(RowPart part, std::int64_t row, std::int64_t length)
      : begin(part == RowPart::after_diagonal ? row + 1 : 0),
        end(part == RowPart::before_diagonal ? row : length) {}

  std::int64_t begin;
  std::int64_t end;
};

inline double lowest_sum(const double* a, const double* b, std::int64_t begin, std::int64_t end) {
  tick(end - begin + 1);
  // Four minima, so that no step waits for the one before.
  std::array best{kInfinity, kInfinity, kInfinity, kInfinity};
  std::int64_t h = begin;
  for (; h + 4 <= end; h += 4) {
    for (int k = 0; k < 4; ++k) best[k] = std::min(best[k], a[h + k] + b[h + k]);
  }
  for (; h < end; ++h) best[0] = std::min(best[0], a[h] + b[h]);
  return std::min(std::min(best[0], best[1]), std::min(best[2], best[3]));
}

// Takes every term by itself. LookupProduct has the same interface.
class PlainProduct {
 public:
  struct Setup {};

  PlainProduct(const Setup& /*setup*/, const PlainMatrix& matrix, RowPart part)
      : matrix_(&matrix), part_(part) {}

  // Starts on another column. An entry of it must be there by the time a row's terms include it.
  // So many of the matrix's rows are in use.
  void start(const double* column, std::int64_t length, std::int64_t /*rows*/) {
    column_ = column;
    length_ = length;
  }

  [[nodiscard]] double at(std::int64_t row) const {
    const Terms terms(part_, row, length_);
    return lowest_sum((*matrix_)[row], column_, terms.begin, terms.end);
  }

 private:
  const PlainMatrix* matrix_;
  RowPart part_;
  const double* column_ = nullptr;
  std::int64_t length_ = 0;
};

}  // namespace timewarp
