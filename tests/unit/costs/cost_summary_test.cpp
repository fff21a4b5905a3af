#include "core/costs/cost_summary.hpp"

#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

TEST(CostSummary, CoversEveryPairOfUnequalLabels) {
  for_all(200, [] {
    CostTable table = pick_cost_table(static_cast<int>(pick(1, 5)));
    if (pick_flag()) table.fallback += 0.25;
    CostSummary expected;
    // Two more labels than the table can name.
    for (int x = 0; x < 7; ++x) {
      for (int y = 0; y < 7; ++y) {
        if (x != y) expected.include(reference_table_cost(table, x, y));
      }
    }
    const Scoring scoring(parsed("a").view(), CostOptions::of(std::nullopt, table));
    const CostSummary found = summary_of(scoring.cell());
    EXPECT_EQ(found.least, expected.least);
    EXPECT_EQ(found.least_positive, expected.least_positive);
    EXPECT_EQ(found.greatest, expected.greatest);
    EXPECT_EQ(found.whole, table.fallback == std::floor(table.fallback));
    EXPECT_EQ(found.digits.top, expected.digits.top);
    EXPECT_EQ(found.digits.bottom, expected.digits.bottom);
  });
}

}  // namespace
}  // namespace timewarp::testing
