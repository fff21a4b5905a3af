// A series read as the symbols of a Scoring.
#pragma once

#include <optional>
#include <span>

#include "core/costs/scoring.hpp"

namespace timewarp {

// A SeriesReader that gives symbols. The Scoring and the series' bytes must outlive it.
class SymbolReader {
 public:
  SymbolReader(const Scoring& scoring, const Series& series, std::int64_t start = 0);

  std::optional<Run> next_run() {
    std::optional<Run> run = reader_.next_run();
    if (run) run->value = symbol_of(run->value);
    return run;
  }

  // Fills `out` with the next symbols and returns the part of it that was filled.
  std::span<double> read(std::span<double> out);

  [[nodiscard]] double symbol_of(double element) const {
    if (!label_symbols_.empty()) return label_symbols_[static_cast<std::size_t>(element)];
    return scoring_->numbers_are_symbols() ? element
                                           : scoring_->symbol_of(reader_.series(), element);
  }

 private:
  const Scoring* scoring_;
  SeriesReader reader_;
  Vector<double> label_symbols_;
};

// One symbol an element: the stored numbers themselves where possible, otherwise `scratch`.
std::span<const double> expand_symbols(const Scoring& scoring, const Series& series,
                                       Vector<double>& scratch);

// The bytes that expand_symbols() would need in `scratch`.
double expansion_bytes(const Scoring& scoring, const Series& series);

// One Run for each run of the series.
Vector<Run> symbol_runs(const Scoring& scoring, const Series& series);

}  // namespace timewarp
