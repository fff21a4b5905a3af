#include "core/nearest/cascade.hpp"

#include "core/costs/symbols.hpp"
#include "core/dtw/bounds/run_bound.hpp"
#include "core/nearest/best_distances.hpp"
#include "core/nearest/fixed_query.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

double plain_distance(const Scoring& scoring, const Series& a, const Series& b,
                      const DtwOptions& options) {
  DenseScratch scratch;
  return dtw_distance(scoring, a, b, options, scratch);
}

Stage stage_of(std::string_view a, std::string_view b, const DtwOptions& options) {
  const OwnedSeries first = parsed(a);
  Cascade cascade;
  cascade.distance(Scoring(first.view(), {}), first.view(), parsed(b).view(), options);
  return cascade.last_stage();
}

TEST(RunBound, IsTheEnvelopeBoundAndAtMostTheSum) {
  for_all(400, [] {
    const Problem problem = pick_problem(10, 10, 6);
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

TEST(Cascade, HasTheBitsOfTheDistanceWhateverCameBefore) {
  Cascade cascade;
  for_all(300, [&] {
    const Problem problem = pick_flag() ? pick_problem(40, 40, 2) : pick_problem(5, 5, 60);
    // Calls in a row share a side, a band, both or neither.
    for (int call = 0; call < 4; ++call) {
      const Series a = (pick(0, 3) > 0 ? problem.stored_a : problem.stored_b).view();
      const Series b = (pick(0, 3) > 0 ? problem.stored_b : problem.stored_a).view();
      Scoring scoring = problem.scoring();
      scoring.rebase(a);
      const auto band = pick_band(3);
      const double distance = plain_distance(scoring, a, b, {band});
      const double lower = distance * pick_real(0, 1);
      EXPECT_EQ(cascade.distance(scoring, a, b, {band, distance}), distance);
      EXPECT_EQ(cascade.distance(scoring, a, b, {band, lower}),
                lower < distance ? kInfinity : distance);
    }
  });
}

TEST(Cascade, EachStageDropsWhatTheOneBeforeCannot) {
  const std::string_view query = "[0*4, 5, 0*4, 5, 0*4]";
  EXPECT_EQ(stage_of("[3, 0*13]", query, {1, 1}), Stage::corners);
  EXPECT_EQ(stage_of("[0*7, 3, 0*6]", query, {1, 1}), Stage::envelope);
  EXPECT_EQ(stage_of("[0*14]", query, {1, 1}), Stage::projection);
  EXPECT_EQ(stage_of("[0*3, 5, 2, 5, 0*3, 5, 0*4]", query, {1, 1}), Stage::table);
}

TEST(Cascade, NeverExpandsLongRuns) {
  const auto bound = [] {
    EXPECT_EQ(stage_of("[0*1000000000, 1*1000000000, 0*1000000000]",
                       "[0*1000000000, 3*1000000000, 0*1000000000]", {10, 1000}),
              Stage::envelope);
  };
  EXPECT_LT(work_of(bound), 1000);
  EXPECT_LT(peak_memory_of(bound), 10'000);
}

TEST(Cascade, RaisesWhatTheDistanceRaises) {
  EXPECT_EQ(error_of([] { stage_of("[9]", "ACGT", {{}, 0}); }), ErrorCode::bad_argument);
  EXPECT_EQ(error_of([] { stage_of("[9]", "[1]", {-1, 0}); }), ErrorCode::bad_argument);
  EXPECT_EQ(error_of([] { stage_of("[9]", "[1]", {{}, -1}); }), ErrorCode::bad_argument);
  MemoryAccount account{.limit = 1 << 20};
  const MemoryScope scope(account);
  EXPECT_EQ(error_of([] {
              stage_of("[9*1000000000]", "[1]", {{}, 0, DtwMethod::dense});
            }),
            ErrorCode::past_limit);
}

TEST(Cascade, SurvivesFaults) {
  for (const auto& [first, second] : {std::pair("[1,2,3,4,5,6,7]", "[1,2,2,4,5,7]"),
                                      std::pair("[a*90,b*70]", "[a*80,c*2,b*90]")}) {
    const OwnedSeries a = parsed(first);
    const OwnedSeries b = parsed(second);
    survives_faults([&] {
      return Cascade().distance(Scoring(a.view(), {}), a.view(), b.view(), {2, 100});
    });
  }
}

TEST(FixedQuery, HasTheBitsOfTheDistanceOrDeclines) {
  int answered = 0;
  for_all(100, [&] {
    const OwnedSeries query = numbers(pick_values(30, 3));
    const Scoring scoring(query.view(), {static_cast<Metric>(pick(0, 3))});
    const auto band = pick_band(4);
    const bool first = pick_flag();
    if (!FixedQuery::covers(scoring, query.view(), {band})) return;
    FixedQuery fixed(scoring, query.view(), first, band);
    for (int row = 0; row < 6; ++row) {
      const OwnedSeries other = numbers(pick_values(30, pick_flag() ? 1 : 2));
      const Series a = (first ? query : other).view();
      const Series b = (first ? other : query).view();
      const double distance = plain_distance(scoring, a, b, {band});
      for (const double cutoff : {0.0, distance, std::nextafter(distance, 0.0), distance / 3}) {
        const std::optional<double> result = fixed.distance(other.view(), cutoff);
        if (!result) continue;
        ++answered;
        EXPECT_EQ(*result, distance <= cutoff ? distance : kInfinity);
      }
    }
    EXPECT_FALSE(fixed.distance(parsed("ACGT").view(), 1));
    EXPECT_FALSE(fixed.distance(parsed("[1]").view(), -1));
    EXPECT_FALSE(fixed.distance(parsed("[1*1000000000]").view(), 1));
  });
  EXPECT_GT(answered, 1000);
}

TEST(FixedQuery, SurvivesFaults) {
  const OwnedSeries query = parsed("[1,2*3,3,4,5,6,7]");
  const OwnedSeries other = parsed("[1,2,3,4,5,7]");
  survives_faults([&] {
    FixedQuery fixed(Scoring(query.view(), {}), query.view(), true, 2);
    return fixed.distance(other.view(), 100).value();
  });
}

TEST(BestDistances, ThresholdIsTheKthSmallest) {
  BestDistances best;
  for_all(100, [&] {
    const std::int64_t k = pick(1, 12);
    best.reset(k);
    Values seen;
    for (const double distance : pick_symbols(pick(1, 40), 15)) {
      best.offer(distance);
      seen.insert(std::upper_bound(seen.begin(), seen.end(), distance), distance);
      ASSERT_EQ(best.threshold(), std::ssize(seen) < k ? kInfinity : seen[k - 1]);
    }
  });
}

TEST(BestDistances, KeepsNothingIfKIsPastTheBudget) {
  MemoryAccount account{.limit = 1000};
  const MemoryScope scope(account);
  BestDistances best;
  best.reset(500);
  for (int row = 0; row < 1000; ++row) best.offer(row);
  EXPECT_EQ(best.threshold(), kInfinity);
  EXPECT_EQ(account.peak, 0);
}

}  // namespace
}  // namespace timewarp::testing
