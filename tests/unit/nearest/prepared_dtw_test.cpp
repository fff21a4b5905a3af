#include "core/nearest/prepared_dtw.hpp"

#include "core/nearest/best_distances.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

double plain_distance(const Scoring& scoring, const Series& a, const Series& b,
                      const DtwOptions& options) {
  DenseScratch scratch;
  return dtw_distance(scoring, a, b, options, scratch);
}

Stage stage_of(std::string_view a, std::string_view b, const DtwOptions& options) {
  const OwnedSeries query = parsed(b);
  PreparedDtw prepared({}, options.band, options.method);
  prepared.set_query(query.view(), QuerySide::second);
  prepared.distance(parsed(a).view(), options.cutoff);
  return prepared.last_stage();
}

TEST(PreparedDtw, HasTheBitsOfTheDistanceWhateverCameBefore) {
  std::map<Stage, int> ended;
  for_all(400, [&] {
    const Problem problem = pick_flag() ? pick_problem(40, 40, 2) : pick_problem(5, 5, 60);
    const auto band = pick_band(3);
    PreparedDtw prepared(CostOptions::of(problem.metric, problem.table), band);
    for (int query_number = 0; query_number < 3; ++query_number) {
      const Series query = (pick_flag() ? problem.stored_a : problem.stored_b).view();
      const bool first = pick_flag();
      prepared.set_query(query, first ? QuerySide::first : QuerySide::second);
      for (const Series& other : {problem.stored_a.view(), problem.stored_b.view()}) {
        const Series a = first ? query : other;
        Scoring scoring = problem.scoring();
        scoring.rebase(a);
        const double distance = plain_distance(scoring, a, first ? other : query, {band});
        for (const double cutoff : {distance, kInfinity, std::nextafter(distance, 0.0),
                                    distance * pick_real(0, 1), 0.0}) {
          EXPECT_EQ(prepared.distance(other, cutoff), distance <= cutoff ? distance : kInfinity);
          ++ended[prepared.last_stage()];
        }
      }
    }
  });
  for (const Stage stage : {Stage::corners, Stage::envelope, Stage::projection, Stage::table}) {
    EXPECT_GT(ended[stage], 20);
  }
}

TEST(PreparedDtw, EachStageDropsWhatTheOneBeforeCannot) {
  const std::string_view query = "[0*4, 5, 0*4, 5, 0*4]";
  EXPECT_EQ(stage_of("[3, 0*13]", query, {1, 1}), Stage::corners);
  EXPECT_EQ(stage_of("[0*7, 3, 0*6]", query, {1, 1}), Stage::envelope);
  EXPECT_EQ(stage_of("[0*14]", query, {1, 1}), Stage::projection);
  EXPECT_EQ(stage_of("[0*3, 5, 2, 5, 0*3, 5, 0*4]", query, {1, 1}), Stage::table);
}

TEST(PreparedDtw, NeverExpandsLongRuns) {
  const auto bound = [] {
    EXPECT_EQ(stage_of("[0*1000000000, 1*1000000000, 0*1000000000]",
                       "[0*1000000000, 3*1000000000, 0*1000000000]", {10, 1000}),
              Stage::envelope);
  };
  EXPECT_LT(work_of(bound), 1000);
  EXPECT_LT(peak_memory_of(bound), 10'000);
}

TEST(PreparedDtw, RaisesWhatTheDistanceRaises) {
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

TEST(PreparedDtw, SurvivesFaults) {
  for (const auto& [first, second] : {std::pair("[1,2,3,4,5,6,7]", "[1,2,2,4,5,7]"),
                                      std::pair("[a*90,b*70]", "[a*80,c*2,b*90]")}) {
    const OwnedSeries a = parsed(first);
    const OwnedSeries b = parsed(second);
    survives_faults([&] {
      PreparedDtw prepared({}, 2);
      prepared.set_query(a.view(), QuerySide::first);
      return prepared.distance(b.view(), 100);
    });
  }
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
