#include "core/dtw/bounds/lower_bounds.hpp"

#include "core/costs/symbols.hpp"
#include "core/dtw/bounds/run_bound.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

Values symbols_of(const Scoring& scoring, const OwnedSeries& series) {
  Vector<double> scratch;
  const std::span<const double> symbols = expand_symbols(scoring, series.view(), scratch);
  return {symbols.begin(), symbols.end()};
}

struct Bounds {
  double corner;
  double envelope;
  double projection;
};

Bounds bounds_of(const CellCost& cost, const Values& a, const Values& b,
                 std::optional<std::int64_t> radius, double limit = kInfinity) {
  const Band band = Band::around(std::ssize(a), std::ssize(b), radius);
  Envelope envelope;
  envelope.build(a, band, std::ssize(b));
  ProjectionScratch scratch;
  const double first = envelope_bound(GapCost(cost), envelope, b, limit);
  return {corner_bound(cost, a, b), first,
          projection_bound(GapCost(cost), a, envelope, b, band, first, limit, scratch)};
}

void expect_at_most(const Bounds& bounds, double sum) {
  EXPECT_LE(bounds.corner, sum);
  EXPECT_LE(bounds.envelope, sum);
  EXPECT_LE(bounds.projection, sum);
}

TEST(Envelope, IsTheRangeOfEachColumnsRows) {
  Envelope envelope;  // reused, as a scan does
  for_all(200, [&] {
    const Values rows = pick_walk(pick(1, 70));
    const std::int64_t columns = pick(1, 70);
    const Band band = Band::around(std::ssize(rows), columns, pick_band(40));
    Values lower(columns, kInfinity);
    Values upper(columns, -kInfinity);
    for (std::int64_t j = 0; j < columns; ++j) {
      for (std::int64_t i = 0; i < std::ssize(rows); ++i) {
        if (!band.contains(j - i)) continue;
        lower[j] = std::min(lower[j], rows[i]);
        upper[j] = std::max(upper[j], rows[i]);
      }
    }
    on_each_target([&] {
      envelope.build(rows, band, columns);
      EXPECT_EQ(Values(envelope.lower().begin(), envelope.lower().end()), lower);
      EXPECT_EQ(Values(envelope.upper().begin(), envelope.upper().end()), upper);
    });
  });
}

TEST(LowerBounds, AreAtMostTheSumWithNoTolerance) {
  for_all(1000, [] {
    const std::int64_t most = pick_flag() ? 5 : 50;
    const Problem problem = pick_one_channel_problem(most, most, 2);
    const auto band = pick_band(6);
    const Scoring scoring = problem.scoring();
    const Values a = symbols_of(scoring, problem.stored_a);
    const Values b = symbols_of(scoring, problem.stored_b);
    const double sum = problem.reference_sum(band);
    const double limit = pick_flag() ? kInfinity : sum * pick_real(0, 1);
    on_each_target([&] {
      expect_at_most(bounds_of(scoring.cell(), a, b, band, limit), sum);
      expect_at_most(bounds_of(scoring.cell().transposed(), b, a, band, limit), sum);
    });
  });
}

// With band 0 the envelope bound adds the path's own costs, in another order.
TEST(LowerBounds, HoldWhereTheyAreTightAtEveryScale) {
  for_all(600, [] {
    const double scale = std::array{1.0, 1e-160, 1e-162, 1e-320, 1e152, 1e153, 1e305}[pick(0, 6)];
    const std::int64_t length = pick(1, pick_flag() ? 6 : 70);
    Values a = pick_walk(length);
    Values b = pick_walk(length);
    for (Values* values : {&a, &b}) {
      for (double& value : *values) value *= scale;
    }
    const CellCost cost{pick_flag() ? CellCost::Rule::squared : CellCost::Rule::absolute};
    const std::int64_t band = pick(0, 1);
    const double sum = reference_table(a, b, cost, band).back().back();
    on_each_target([&] {
      const Bounds bounds = bounds_of(cost, a, b, band);
      expect_at_most(bounds, sum);
      if (band == 0 && scale == 1) {
        EXPECT_GE(bounds.envelope, sum * (1 - 1e-7));
      }
    });
  });
}

TEST(LowerBounds, HaveTheExpectedValuesOnASmallCase) {
  const Bounds bounds =
      bounds_of({CellCost::Rule::squared}, {0, 0, 0, 9, 0, 0, 0, 0}, {1, 1, 1, 1, 1, 1, 1, 2}, 1);
  EXPECT_NEAR(bounds.corner, 3 + 4 + 1 + 1, 1e-5);
  EXPECT_NEAR(bounds.envelope, 4 + 4, 1e-5);  // three columns can meet the 9
  EXPECT_NEAR(bounds.projection, 8 + 64 + 0, 1e-5);
}

TEST(RunBound, IsTheEnvelopeBoundAndAtMostTheSum) {
  for_all(400, [] {
    const Problem problem = pick_one_channel_problem(10, 10, 6);
    const auto radius = pick_band(8);
    const Scoring scoring = problem.scoring();
    const Series a = problem.stored_a.view();
    const Series b = problem.stored_b.view();
    const Band band = Band::around(a.length(), b.length(), radius);
    const GapCost cost(scoring.cell());
    const double bound =
        run_envelope_bound(cost, symbol_runs(scoring, a), symbol_runs(scoring, b), band);
    EXPECT_LE(bound, problem.reference_sum(radius));

    Vector<double> scratch;
    Envelope envelope;
    envelope.build(expand_symbols(scoring, a, scratch), band, b.length());
    EXPECT_TRUE(
        close_to(bound, envelope_bound(cost, envelope, expand_symbols(scoring, b, scratch))));
  });
}

}  // namespace
}  // namespace timewarp::testing
