#include "core/find/finder.hpp"

#include "core/find/event_picks.hpp"
#include "support/reference_search.hpp"

namespace timewarp::testing {
namespace {

using Events = std::vector<Match>;

// The cheapest match that ends at each position, by the definition.
Events reference_candidates(const Problem& problem, int stretch) {
  const std::int64_t m = std::ssize(problem.a);
  const std::int64_t n = std::ssize(problem.b);
  const CostFunction cost = problem.cost();
  // A sum, and the start negated, so that the least pair is the one to take.
  using Best = std::pair<double, std::int64_t>;
  std::vector<std::vector<Best>> table(m + 1, std::vector<Best>(n + 1, {kInfinity, 0}));
  for (std::int64_t j = 0; j <= n; ++j) table[0][j] = {0, -j};
  for (std::int64_t i = 1; i <= m; ++i) {
    for (std::int64_t j = 1; j <= n; ++j) {
      double total = 0;
      for (int q = 1; q <= stretch && q <= j; ++q) {
        total += cost(problem.a[i - 1], problem.b[j - q]);
        const Best from = table[i - 1][j - q];
        table[i][j] = std::min(table[i][j], {from.first + total / q, from.second});
      }
      for (int q = 2; q <= stretch && q <= i; ++q) {
        Best down = table[i - q][j - 1];
        for (std::int64_t k = i - q; k < i; ++k) down.first += cost(problem.a[k], problem.b[j - 1]);
        table[i][j] = std::min(table[i][j], down);
      }
    }
  }
  Events candidates;
  for (std::int64_t j = 1; j <= n; ++j) {
    const auto [sum, start] = table[m][j];
    if (sum < kInfinity) {
      candidates.push_back({-start, j - 1, problem.distance_of(sum / static_cast<double>(m))});
    }
  }
  return candidates;
}

Events reference_picks(Events candidates, MatchQuota quota, double overlap) {
  std::stable_sort(candidates.begin(), candidates.end(),
                   [](const Match& a, const Match& b) { return a.distance < b.distance; });
  Events taken;
  for (const Match& next : candidates) {
    if (std::ssize(taken) == quota.count || next.distance > quota.cutoff) break;
    const bool clashes = std::any_of(taken.begin(), taken.end(), [&](const Match& other) {
      const auto shared = std::min(next.end, other.end) - std::max(next.start, other.start) + 1;
      const auto shorter = std::min(next.end - next.start, other.end - other.start) + 1;
      return static_cast<double>(shared) > std::ceil(overlap * static_cast<double>(shorter));
    });
    if (!clashes) taken.push_back(next);
  }
  return taken;
}

Events events_of(const Series& pattern, const Series& series, const CostOptions& costs, int stretch,
                 MatchQuota quota, double overlap = kDefaultOverlap) {
  Finder finder(costs, stretch);
  finder.set_query(pattern);
  const Vector<Match> found = finder.find(series, quota, overlap);
  return {found.begin(), found.end()};
}

MatchQuota pick_quota(const Events& candidates) {
  MatchQuota quota{pick_flag() ? pick(1, 5) : 1'000'000, kInfinity};
  if (!candidates.empty() && pick(0, 2) > 0) {
    // The least of a few, so that much of the table is dead.
    for (std::int64_t draw = pick(1, 20); draw > 0; --draw) {
      quota.cutoff =
          std::min(quota.cutoff, candidates[pick(0, std::ssize(candidates) - 1)].distance);
    }
  }
  return quota;
}

double pick_overlap() { return std::array{0.0, 0.1, 0.25, 0.5, 0.99}[pick(0, 4)]; }

void expect_reference(const Problem& problem, int stretch) {
  const Events candidates = reference_candidates(problem, stretch);
  const MatchQuota quota = pick_quota(candidates);
  const double overlap = pick_overlap();
  const Events expected = reference_picks(candidates, quota, overlap);
  on_each_target([&] {
    Finder finder(CostOptions::of(problem.metric, problem.table), stretch);
    finder.set_query(problem.stored_a.view());
    const Vector<Match> found = finder.find(problem.stored_b.view(), quota, overlap);
    ASSERT_EQ(Events(found.begin(), found.end()), expected);
    EXPECT_EQ(finder.distance(problem.stored_b.view(), quota.cutoff),
              expected.empty() ? kInfinity : expected.front().distance);
  });
}

TEST(Find, HasTheBitsOfTheDefinitionOnEveryTarget) {
  for_all(400, [] {
    const auto stretch = static_cast<int>(pick(0, 9) == 0 ? pick(7, 64) : pick(1, 6));
    expect_reference(pick_problem(stretch > 6 ? 5 : 14, pick_flag() ? 12 : 400, 3), stretch);
  });
}

TEST(Find, IsRightAroundLongRunsAndFarMatches) {
  for_all(150, [] {
    Problem problem = pick_flag() ? pick_one_channel_problem(4, 1, 2)
                                  : pick_channel_problem(pick_symbols(3, 4), {}, 4, false);
    problem.b.clear();
    for (const double symbol : pick_symbols(pick(1, 25), 4)) {
      problem.b.insert(problem.b.end(), pick(0, 3) == 0 ? pick(100, 700) : pick(1, 4), symbol);
    }
    problem.stored_b =
        !problem.palette.empty()
            ? vectors(problem.palette, problem.b)
            : (problem.stored_a.view().kind() == Kind::labels ? letters : numbers)(problem.b);
    expect_reference(problem, static_cast<int>(pick(1, 4)));
  });
}

TEST(Find, FollowsAMatchAcrossStripsWhileTheRowsAboveItAreDead) {
  for_all(25, [] {
    Problem problem;
    problem.metric = Metric::euclidean;
    problem.a = pick_walk(pick(150, 400));
    problem.b = pick_walk(pick(1, 300));
    for (double& value : problem.b) value += 100;
    for (const double value : problem.a)
      problem.b.insert(problem.b.end(), pick(1, 2), value + 0.01);
    problem.b.insert(problem.b.end(), pick(0, 50), 100);
    problem.stored_a = numbers(problem.a);
    problem.stored_b = numbers(problem.b);
    const auto stretch = static_cast<int>(pick(2, 4));
    const MatchQuota quota{5, 0.05};
    const Events expected = reference_picks(reference_candidates(problem, stretch), quota, 0.25);
    ASSERT_EQ(expected.size(), 1);
    on_each_target([&] {
      EXPECT_EQ(events_of(problem.stored_a.view(), problem.stored_b.view(), {}, stretch, quota),
                expected);
    });
  });
}

TEST(EventPicks, AreThoseOfAGreedyChoiceWhateverTheOrderOfDistances) {
  for_all(60, [] {
    const std::int64_t reach = pick(1, 30);
    const double trend = std::array{0.0, 0.0, 0.05, -0.05, -5.0}[pick(0, 4)];
    std::mt19937 random(pick(0, 1 << 30));
    Events candidates;
    for (std::int64_t end = reach; end < 2500; end += 1 + random() % 2) {
      const double distance =
          1e5 + std::floor(trend * static_cast<double>(end)) + static_cast<double>(random() % 6);
      candidates.push_back({end - static_cast<std::int64_t>(random() % reach), end, distance});
    }
    const MatchQuota quota{pick_flag() ? pick(1, 30) : 1'000'000, kInfinity};
    const double overlap = pick_overlap();
    EventPicks picks(quota.count, overlap, reach);
    for (const Match& candidate : candidates) {
      if (candidate.distance < picks.bar()) picks.offer(candidate);
      picks.pass(candidate.end + 1);
    }
    const Vector<Match> found = picks.finish();
    EXPECT_EQ(Events(found.begin(), found.end()), reference_picks(candidates, quota, overlap));
  });
}

TEST(Find, ARunOfAHundredBillionCostsNoMoreThanOneOfAFewMatches) {
  const OwnedSeries pattern = parsed("[0*5, 9*10, 0*5]");
  for (const MatchQuota quota : {MatchQuota{1, kInfinity}, {3, kInfinity}, {1'000'000, 1}}) {
    const auto work = [&](std::int64_t idle) {
      const OwnedSeries series = from_runs({{0, idle}, {9, 12}, {0, idle}});
      return work_of([&] {
        const Events found = events_of(pattern.view(), series.view(), {}, 3, quota);
        EXPECT_EQ(found.front(), (Match{idle - 2, idle + 13, 0}));
      });
    };
    EXPECT_LT(work(100'000'000'000), 1.1 * work(1000));
  }
  // Every part of the run matches, and there is no room for them all.
  MemoryAccount account{.limit = 1 << 30};
  const MemoryScope scope(account);
  const auto find_all = [] {
    events_of(parsed("[0*3]").view(), parsed("[0*100000000000]").view(), {}, 3,
              MatchQuota::of({}, 1));
  };
  EXPECT_LT(work_of([&] { EXPECT_EQ(error_of(find_all), ErrorCode::past_limit); }), 1e5);
}

TEST(Find, WorkIsLinearInEachSizeAndMemoryDoesNotFollowTheSeries) {
  for_all(1, [] {
    const auto measure = [](std::int64_t m, std::int64_t n, int stretch, MatchQuota quota) {
      const OwnedSeries pattern = numbers(pick_symbols(m, 100));
      const OwnedSeries series = numbers(pick_symbols(n, 100));
      const auto search = [&] { events_of(pattern.view(), series.view(), {}, stretch, quota); };
      return std::pair(work_of(search), static_cast<double>(peak_memory_of(search)));
    };
    const MatchQuota ten{10, kInfinity};
    const auto [work, memory] = measure(40, 20'000, 2, ten);
    EXPECT_LT(measure(40, 200'000, 2, ten).first, 11 * work);
    EXPECT_LT(measure(160, 20'000, 2, ten).first, 6 * work);
    EXPECT_LT(measure(40, 20'000, 8, ten).first, 6 * work);
    EXPECT_LT(measure(40, 200'000, 2, ten).second, 1.5 * memory);
    // Under a tight cutoff the pattern's length hardly matters.
    EXPECT_LT(measure(1000, 20'000, 2, {10, 0.1}).first, work);
  });
}

TEST(Find, MemoryDoesNotFollowASeriesThatKeepsGettingCloser) {
  const auto peak = [](int length) {
    Values ramp;
    for (int at = length; at > 0; --at) ramp.push_back(at);
    const OwnedSeries series = numbers(ramp);
    return static_cast<double>(peak_memory_of([&] {
      events_of(parsed("[0*6]").view(), series.view(), {}, 3, {4, kInfinity});
    }));
  };
  EXPECT_LT(peak(200'000), 1.5 * peak(20'000));
}

TEST(Find, RefusesBadOptionsAndOverflowOnlyWhereItWouldShow) {
  const auto error = [](const char* pattern, const char* series, int stretch, MatchQuota quota,
                        double overlap = 0) {
    MemoryAccount account{.limit = 1 << 30};
    const MemoryScope scope(account);
    return error_of([&] {
      events_of(parsed(pattern).view(), parsed(series).view(), {}, stretch, quota, overlap);
    });
  };
  const MatchQuota one{1, kInfinity};
  for (const int stretch : {0, 65})
    EXPECT_EQ(error("[1]", "[1]", stretch, one), ErrorCode::bad_argument);
  for (const double overlap : {-0.1, 1.0, std::nan("")}) {
    EXPECT_EQ(error("[1]", "[1]", 3, one, overlap), ErrorCode::bad_argument);
  }
  EXPECT_EQ(error("[]", "[1]", 3, one), ErrorCode::bad_argument);
  EXPECT_EQ(error("[1]", "AC", 3, one), ErrorCode::bad_argument);
  EXPECT_EQ(error("[1*100000000000]", "[1]", 3, one), ErrorCode::past_limit);
  EXPECT_EQ(error("[1e300]", "[-1e300*100000000000]", 3, one), ErrorCode::out_of_range);
  EXPECT_EQ(error("[1e300]", "[-1e300*100000000000,1e300]", 3, {2, kInfinity}),
            ErrorCode::out_of_range);
  EXPECT_EQ(error("[1e300]", "[-1e300,1e300]", 3, one), std::nullopt);
  EXPECT_EQ(error("[1e300]", "[-1e300]", 3, {2, 5}), std::nullopt);
}

TEST(Find, SurvivesFaults) {
  const OwnedSeries pattern = parsed("[0,5,9,5,0]");
  const OwnedSeries series = parsed("[0*900,5,9*2,5,0,5,9,5,0*300]");
  Finder kept({}, 3);
  kept.set_query(pattern.view());
  survives_faults([&] {
    const Events found = events_of(pattern.view(), series.view(), {}, 3, {3, kInfinity});
    return found.back().distance + static_cast<double>(found.front().start);
  });
  // One that is kept is right after a cancel at any point.
  kept.distance(series.view(), kInfinity);
  survives_faults([&] {
    MemoryAccount own;
    const MemoryScope scope(own);
    return kept.distance(series.view(), kInfinity);
  });
}

}  // namespace
}  // namespace timewarp::testing
