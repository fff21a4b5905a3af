#include "core/costs/symbols.hpp"

namespace timewarp {
namespace {

bool readable_in_place(const Scoring& scoring, const Series& series) {
  return scoring.numbers_are_symbols() && series.kind() == Kind::numbers && series.is_plain();
}

}  // namespace

SymbolReader::SymbolReader(const Scoring& scoring, const Series& series, std::int64_t start)
    : scoring_(&scoring), reader_(series, start) {
  label_symbols_.reserve(series.label_count());
  for (std::int64_t index = 0; index < series.label_count(); ++index) {
    label_symbols_.push_back(scoring.symbol_of(series.label(index)));
  }
}

std::span<double> SymbolReader::read(std::span<double> out) {
  out = reader_.read(out);
  if (scoring_->numbers_are_symbols()) return out;
  for (double& element : out) {
    element = symbol_of(element);
    tick();
  }
  return out;
}

std::span<const double> expand_symbols(const Scoring& scoring, const Series& series,
                                       Vector<double>& scratch) {
  if (readable_in_place(scoring, series)) return series.entry_numbers();
  refill(scratch, series.length(), 0.0);
  return SymbolReader(scoring, series).read(scratch);
}

double expansion_bytes(const Scoring& scoring, const Series& series) {
  if (readable_in_place(scoring, series)) return 0;
  return static_cast<double>(series.length()) * sizeof(double);
}

Vector<Run> symbol_runs(const Scoring& scoring, const Series& series) {
  Vector<Run> runs;
  runs.reserve(series.run_count());
  SymbolReader reader(scoring, series);
  while (const std::optional<Run> run = reader.next_run()) runs.push_back(*run);
  return runs;
}

}  // namespace timewarp
