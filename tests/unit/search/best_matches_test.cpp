#include "support/reference_search.hpp"

namespace timewarp::testing {
namespace {

using Matches = std::vector<Match>;

// Every substring, with its sum in place of its distance.
Matches all_substrings(const Problem& problem) {
  Matches all;
  const CostFunction cost = problem.cost();
  for (std::int64_t start = 0; start < std::ssize(problem.b); ++start) {
    const Values rest(problem.b.begin() + start, problem.b.end());
    const Values row = reference_table(problem.a, rest, cost).back();
    for (std::int64_t length = 1; length < std::ssize(row); ++length) {
      all.push_back({start, start + length - 1, row[length]});
    }
  }
  return all;
}

Matches reference_matches(const Problem& problem, MatchQuota quota) {
  Matches matches = pick_greedily(all_substrings(problem), {quota.count, kInfinity});
  for (Match& match : matches) match.distance = problem.distance_of(match.distance);
  std::erase_if(matches, [&](const Match& match) { return match.distance > quota.cutoff; });
  return matches;
}

Matches matches_of(const Problem& problem, MatchQuota quota,
                   SearchMethod method = SearchMethod::automatic) {
  const Scoring scoring = problem.scoring();
  Searcher searcher(scoring, problem.stored_a.view());
  return drain(BestMatches(searcher, problem.stored_b.view(), quota, method));
}

MatchQuota pick_quota(const Problem& problem) {
  const Values sums = reference_last_row(problem);
  const double cutoff = problem.distance_of(sums[pick(0, std::ssize(sums) - 1)]);
  return {pick_flag() ? pick(1, 4) : 1000, pick_flag() ? cutoff : kInfinity};
}

TEST(BestMatches, EveryMethodMatchesExhaustiveSearchOnWholeCosts) {
  for_all(80, [] {
    const Problem problem = pick_whole_problem(9, 110, static_cast<int>(pick(1, 6)));
    const MatchQuota quota = pick_quota(problem);
    const Matches expected = reference_matches(problem, quota);
    for (const SearchMethod method :
         {SearchMethod::dense, SearchMethod::blocks, SearchMethod::runs}) {
      EXPECT_EQ(matches_of(problem, quota, method), expected)
          << "method " << static_cast<int>(method);
    }
  });
}

TEST(BestMatches, DenseMatchesExhaustiveSearchOnAnyCosts) {
  for_all(80, [] {
    const Problem problem = pick_problem(6, 70, 2);
    const MatchQuota quota = pick_quota(problem);
    EXPECT_EQ(matches_of(problem, quota, SearchMethod::dense), reference_matches(problem, quota));
  });
}

TEST(BestMatches, OnRunsWithRoundedCostsEachMatchIsTheBestThatIsFree) {
  for_all(60, [] {
    const Problem problem = pick_problem(4, 14, 8);
    Matches free = all_substrings(problem);
    for (const Match& match : matches_of(problem, {1000, kInfinity}, SearchMethod::runs)) {
      double best = kInfinity;
      double own = kInfinity;
      for (const Match& other : free) {
        best = std::min(best, other.distance);
        if (other.start == match.start && other.end == match.end) own = other.distance;
      }
      EXPECT_TRUE(close_to(match.distance, problem.distance_of(best)));
      EXPECT_TRUE(close_to(match.distance, problem.distance_of(own)));
      std::erase_if(free, [&](const Match& other) {
        return other.start <= match.end && match.start <= other.end;
      });
    }
    EXPECT_EQ(free.size(), 0);
  });
}

TEST(BestMatches, AMatchMayStretchOverAnyNumberOfStretches) {
  Values text = alternating(3000);
  text.front() = 1000;
  text.back() = -1000;
  const Problem problem = number_problem({1000, 0.5, -1000}, text, Metric::squared);
  EXPECT_EQ(matches_of(problem, {5, kInfinity}), (Matches{{0, 2999, 2998 * 0.25}}));
}

TEST(BestMatches, RunsOfABillionTakeNoTime) {
  Problem problem;
  problem.stored_a = parsed("[1*1000000000,2.5*1000000000]");
  problem.stored_b = parsed("[9*1000000000,1*1000000000,2.5*1000000000]");
  problem.metric = Metric::absolute;
  const Matches expected{{1'999'999'999, 2'000'000'000, 0},
                         {1'000'000'000, 1'000'000'000, 1.5e9},
                         {1'000'000'001, 1'000'000'001, 1.5e9}};
  EXPECT_LT(work_of([&] { EXPECT_EQ(matches_of(problem, {3, kInfinity}), expected); }), 1e5);
}

TEST(BestMatches, ManyMatchesCostAFewScans) {
  // Each bump is a worse match than the one before, so each match leaves all the rest to search.
  const auto work = [](std::int64_t bumps) {
    Values text;
    for (std::int64_t bump = 0; bump < bumps; ++bump) {
      text.insert(text.end(), {0, 5, 10 + 1e-4 * static_cast<double>(bump), 5, 1, 50, 60, 70});
    }
    const Problem problem = number_problem({0, 5, 10, 5, 1}, text, Metric::absolute);
    return work_of([&] { EXPECT_EQ(matches_of(problem, {bumps, kInfinity}).size(), bumps); });
  };
  EXPECT_LT(work(2000), 12 * work(200));
}

TEST(BestMatches, MemoryDoesNotFollowTheText) {
  for_all(1, [] {
    const auto memory = [](std::int64_t length) {
      const Problem problem = number_problem({0, 1, 2, 1}, pick_walk(length), Metric::squared);
      return peak_memory_of([&] { matches_of(problem, {3, kInfinity}); });
    };
    EXPECT_LT(memory(100'000), 3 * memory(10'000));
  });
}

TEST(BestDistance, ACutoffIsInclusiveAndKeepsTheBits) {
  for_all(120, [] {
    const Problem problem =
        pick_flag() ? pick_problem(10, 20, pick_flag() ? 2 : 60) : pick_whole_problem(200, 200, 3);
    const Scoring scoring = problem.scoring();
    Searcher searcher(scoring, problem.stored_a.view());
    const Series text = problem.stored_b.view();
    const Values sums = reference_last_row(problem);
    const double best = searcher.best_distance(text);
    EXPECT_TRUE(close_to(best, problem.distance_of(*std::min_element(sums.begin(), sums.end()))));
    EXPECT_EQ(searcher.best_distance(text, best), best);
    EXPECT_EQ(searcher.best_distance(problem.stored_a.view()), 0);
    EXPECT_EQ(searcher.best_distance(text, 2 * best), best);
    if (best > 0) {
      EXPECT_EQ(searcher.best_distance(text, std::nextafter(best, 0)), kInfinity);
    }
  });
}

TEST(BestMatches, SurviveFaults) {
  const Problem problem =
      number_problem({0.5, 2, 1}, {1, 1, 2, 3, 0, 2, 2, 1, 0.5, 4}, Metric::squared);
  for (const SearchMethod method : {SearchMethod::dense, SearchMethod::runs}) {
    survives_faults([&] { return matches_of(problem, {3, kInfinity}, method).back().distance; });
  }
}

TEST(BestMatches, LargeExactSumsGetNoSlack) {
  for (const char* pattern : {"[0, 2000*10000]", "[0, 2000.5*10000]"}) {
    for (const char* text : {"[0*5000, 1*5000]", "[0*5000, 0.25*5000]"}) {
      const OwnedSeries stored = parsed(pattern);
      const OwnedSeries series = parsed(text);
      const Scoring scoring(stored.view(), {Metric::squared});
      Searcher searcher(scoring, stored.view());
      const Match match = BestMatches(searcher, series.view(), {1, kInfinity}).next().value();
      EXPECT_EQ(match.start, 4999) << pattern << " in " << text;
      EXPECT_EQ(match.end, 5000);
    }
  }
}

}  // namespace
}  // namespace timewarp::testing
