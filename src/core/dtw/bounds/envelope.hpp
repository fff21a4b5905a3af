// For each column of a DTW table, the lowest and highest row symbol that the band lets it meet
// (Keogh and Ratanamahatana, "Exact indexing of dynamic time warping", 2005).
//
// Each pass doubles the rows that an entry covers: O((n + w) log w) vector steps for n columns and
// a band of width w, and O(n + w) memory.
#pragma once

#include <cstdint>
#include <span>

#include "core/dtw/table/band.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

class Envelope {
 public:
  // `band` is Band::around(rows.size(), columns, ...), and neither count is 0. Memory is reused.
  void build(std::span<const double> rows, Band band, std::int64_t columns);

  [[nodiscard]] std::int64_t row_count() const { return rows_; }
  // One entry a column.
  [[nodiscard]] std::span<const double> lower() const { return {lower_.data(), columns_}; }
  [[nodiscard]] std::span<const double> upper() const { return {upper_.data(), columns_}; }

 private:
  Vector<double> lower_;
  Vector<double> upper_;
  std::int64_t rows_ = 0;
  std::size_t columns_ = 0;
};

}  // namespace timewarp
