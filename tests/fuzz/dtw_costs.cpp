// Guided by: costs/cost_table.cpp costs/scoring.cpp
#include "core/costs/scoring.hpp"
#include "fuzzing.hpp"
#include "json.hpp"

namespace {

using namespace timewarp;

// Whatever table is accepted, every cell costs a finite amount, and equal elements nothing.
template <typename Element>
void check_cells(const CostTable& table, const char* first, std::initializer_list<Element> all) {
  SeriesBuilder builder;
  parse_series(first, builder);
  const Scoring scoring(OwnedSeries(builder).view(), CostOptions::of(std::nullopt, table));
  for (const Element x : std::span(all).first(2)) {
    for (const Element y : all) {
      const double cost = scoring.cell()(scoring.symbol_of(x), scoring.symbol_of(y));
      fuzzing::require(std::isfinite(cost) && cost >= 0 && (x != y || cost == 0));
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzzing::run(data, size, [&](std::string_view /*input*/) {
    FuzzedDataProvider bytes(data, size);
    const CostTable table = parse_cost_table(fuzzing::take_json(bytes));
    check_cells<std::string_view>(table, "[a, z]", {"a", "z", "b", "1", "y"});
    check_cells<double>(table, "[1, 7]", {1, 7, 0, 2, 8});
  });
}
