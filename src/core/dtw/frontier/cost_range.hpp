// Which binary digits the costs of a table can have, found without visiting its cells.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

#include "core/costs/cell_cost.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

// Every double is a multiple of 2 to this power.
inline constexpr int kFinestUnit = -1074;

inline int bits_of(std::int64_t count) {
  return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(count)));
}

// A double's magnitude, as mantissa * 2^exponent. Infinity reads as 2^1024.
struct Binary {
  explicit Binary(double value) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const int biased = static_cast<int>(bits >> 52) & 0x7ff;
    mantissa = (bits & ((std::uint64_t{1} << 52) - 1)) | (biased != 0 ? std::uint64_t{1} << 52 : 0);
    exponent = std::max(biased, 1) - 1 + kFinestUnit;
  }

  // The value is below 2^top() and, unless it is 0, an odd multiple of 2^bottom().
  [[nodiscard]] int top() const { return exponent + static_cast<int>(std::bit_width(mantissa)); }
  [[nodiscard]] int bottom() const {
    return mantissa == 0 ? -kFinestUnit : exponent + std::countr_zero(mantissa);
  }

  std::uint64_t mantissa;
  int exponent;
};

// Some numbers are all below 2^top, and all multiples of 2^bottom.
struct Digits {
  int top = kFinestUnit;
  int bottom = -kFinestUnit;

  void include(const Digits& other) {
    top = std::max(top, other.top);
    bottom = std::min(bottom, other.bottom);
  }
  void include(double value) { include({Binary(value).top(), Binary(value).bottom()}); }
};

// What the costs of a set of symbols depend on.
class SymbolRange {
 public:
  void include(double symbol) {
    lowest_ = std::min(lowest_, symbol);
    highest_ = std::max(highest_, symbol);
    bottom_ = std::min(bottom_, Binary(symbol).bottom());
  }

 private:
  friend class CostRange;

  double lowest_ = kInfinity;
  double highest_ = -kInfinity;
  int bottom_ = -kFinestUnit;
};

class CostRange {
 public:
  // Reads a table once.
  explicit CostRange(const CellCost& cost);

  // Covers the cost of any row against any column. Neither range is empty.
  [[nodiscard]] Digits digits(const SymbolRange& rows, const SymbolRange& columns) const;

  // No cost of `column` against a row is between 0 and this. `rows` is sorted.
  [[nodiscard]] double least_positive(std::span<const double> rows, double column) const;

 private:
  [[nodiscard]] bool is_difference() const {
    return cost_.rule == CellCost::Rule::squared || cost_.rule == CellCost::Rule::absolute;
  }

  CellCost cost_;
  // Unless is_difference():
  Digits listed_;
  double least_listed_ = kInfinity;
};

}  // namespace timewarp
