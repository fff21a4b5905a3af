#include "support/reference_search.hpp"

namespace timewarp::testing {
namespace {

using Ranges = std::vector<EndRange>;
constexpr std::array kMethodsForAnyK{SearchMethod::automatic, SearchMethod::dense,
                                     SearchMethod::blocks, SearchMethod::runs};

Ranges reference_ranges(const Problem& problem, double k) {
  const Values sums = reference_last_row(problem);
  Ranges ranges;
  for (std::int64_t end = 0; end < std::ssize(sums); ++end) {
    const double distance = problem.distance_of(sums[end]);
    if (distance > k) continue;
    if (ranges.empty() || ranges.back().to != end - 1 || ranges.back().distance != distance) {
      ranges.push_back({end, end, distance});
    }
    ranges.back().to = end;
  }
  return ranges;
}

Ranges ranges_of(const Problem& problem, double k, SearchMethod method) {
  const Scoring scoring = problem.scoring();
  Searcher searcher(scoring, problem.stored_a.view());
  return drain(EndRanges(searcher, problem.stored_b.view(), k, method));
}

Problem written_problem(std::string_view pattern, std::string_view text,
                        std::optional<Metric> metric = std::nullopt) {
  Problem problem;
  problem.stored_a = parsed(pattern);
  problem.stored_b = parsed(text);
  problem.metric = metric;
  return problem;
}

// The distance at a random end, so that k is often met exactly.
double pick_k(const Problem& problem) {
  const Values sums = reference_last_row(problem);
  return problem.distance_of(sums[pick(0, std::ssize(sums) - 1)]);
}

TEST(EndRanges, GiveTheLastRowOfThePapersFigure) {
  const Problem problem = written_problem("AATTAT", "GGTTTTCTTATTTTGGTGATA");
  const Ranges expected{{0, 1, 6},   {2, 5, 3},   {6, 6, 4},   {7, 9, 3},
                        {10, 13, 1}, {14, 16, 2}, {17, 18, 3}, {19, 20, 1}};
  for (const SearchMethod method : kMethodsForAnyK) {
    EXPECT_EQ(ranges_of(problem, kInfinity, method), expected);
  }
  EXPECT_EQ(ranges_of(problem, 1, SearchMethod::linear), (Ranges{{10, 13, 1}, {19, 20, 1}}));
}

TEST(EndRanges, EveryMethodMatchesThePlainTableOnWholeCosts) {
  for_all(500, [] {
    const Problem problem = pick_whole_problem(30, 60, static_cast<int>(pick(1, 9)));
    const double k = pick(0, 9) == 0 ? kInfinity : pick_k(problem);
    const Ranges expected = reference_ranges(problem, k);
    for (const SearchMethod method : kMethodsForAnyK) {
      EXPECT_EQ(ranges_of(problem, k, method), expected) << "method " << static_cast<int>(method);
    }
  });
}

TEST(EndRanges, DenseHasThePlainBitsAndRunsIsCloseOnAnyCosts) {
  for_all(120, [] {
    const Problem problem = pick_problem(8, 20, pick_flag() ? 3 : 40);
    const double k = pick_k(problem);
    const Ranges expected = reference_ranges(problem, k);
    on_each_target([&] { EXPECT_EQ(ranges_of(problem, k, SearchMethod::dense), expected); });
    const Values sums = reference_last_row(problem);
    std::int64_t end = 0;
    for (const EndRange& range : ranges_of(problem, kInfinity, SearchMethod::runs)) {
      ASSERT_EQ(range.from, end);
      for (; end <= range.to; ++end) {
        ASSERT_TRUE(close_to(range.distance, problem.distance_of(sums[end])));
      }
    }
    EXPECT_EQ(end, std::ssize(sums));
  });
}

TEST(EndRanges, IntegerLanesAreRightAcrossBandsAndRefillsOnEveryTarget) {
  for_all(40, [] {
    const bool long_text = pick(0, 3) == 0;
    const Problem problem =
        pick_whole_problem(long_text ? 150 : 420, long_text ? 5000 : 300, pick(0, 3) == 0 ? 8 : 1);
    const Values sums = reference_last_row(problem);
    const auto limit = pick_flag() ? sums[pick(0, std::ssize(sums) - 1)] : pick(0, 40);
    const double k = problem.distance_of(limit);
    const Ranges expected = reference_ranges(problem, k);
    on_each_target([&] { EXPECT_EQ(ranges_of(problem, k, SearchMethod::dense), expected); });
  });
}

// A copy with `errors` letters changed, put in or left out, and some runs stretched.
Values pick_damaged(Values copy, std::int64_t errors) {
  for (std::int64_t error = 0; error < errors; ++error) {
    const auto place =
        copy.begin() + (2 * error + 1) * std::ssize(copy) / (2 * errors) - pick(0, 9);
    const std::int64_t change = pick(0, 2);
    if (change == 0) *place = 4;
    if (change == 1) copy.insert(place, 4);
    if (change == 2) copy.erase(place);
  }
  const auto stretched = copy.begin() + pick(0, std::ssize(copy) - 1);
  copy.insert(stretched, pick(0, 3) == 0 ? pick(0, 1500) : 1, double{*stretched});
  return copy;
}

TEST(EndRanges, SeedsMissNoMatchAndSaveWork) {
  double seeded_work = 0;
  double dense_work = 0;
  for_all(20, [&] {
    const std::int64_t k = pick(0, 6);
    const Values pattern = pick_symbols((k + 1) * pick(19, 40), 4);
    Values text;
    while (text.size() < 12'000) {
      const Values between =
          pick_symbols(pick_flag() ? pick(0, 300) : pick(0, 6000), pick(0, 9) == 0 ? 20 : 4);
      const Values copy = pick_damaged(pattern, k);
      text.insert(text.end(), between.begin(), between.end());
      text.insert(text.end(), copy.begin(), copy.end());
    }
    const Problem problem = label_problem(
        pattern, text, pick(0, 3) == 0 ? std::optional(pick_cost_table(4, 1, 3)) : std::nullopt);
    const auto limit = static_cast<double>(k);
    const Ranges expected = ranges_of(problem, limit, SearchMethod::dense);
    on_each_target(
        [&] { EXPECT_EQ(ranges_of(problem, limit, SearchMethod::automatic), expected); });
    if (dense_work > 0) return;
    const Problem unrelated = label_problem(pick_symbols(500, 4), pick_symbols(20'000, 4));
    seeded_work = work_of([&] { ranges_of(unrelated, 20, SearchMethod::automatic); });
    dense_work = work_of([&] { ranges_of(unrelated, 20, SearchMethod::dense); });
    survives_faults([&] { return 1.0 * ranges_of(unrelated, 2, SearchMethod::automatic).size(); });
  });
  EXPECT_LT(seeded_work, dense_work / 3);
}

TEST(EndRanges, LimitsAtTheEdgeOfALaneAreInclusive) {
  for (const int length : {254, 255, 256, 300}) {
    const Problem problem = label_problem(Values(length, 0), {1, 2, 1});
    for (const SearchMethod method : kMethodsForAnyK) {
      EXPECT_EQ(ranges_of(problem, length, method), (Ranges{{0, 2, 1.0 * length}}));
      EXPECT_EQ(ranges_of(problem, length - 1, method), Ranges{});
    }
  }
  for (const double gap : {254, 255, 256, 32766, 32767, 32768, 65534, 65535, 65536}) {
    for (const Metric metric : {Metric::absolute, Metric::euclidean}) {
      const Problem problem = number_problem({0}, {-gap, gap + 1, 1e15, gap}, metric);
      EXPECT_EQ(ranges_of(problem, gap, SearchMethod::dense), (Ranges{{0, 0, gap}, {3, 3, gap}}));
    }
  }
}

TEST(EndRanges, LinearMatchesThePlainTable) {
  for_all(2000, [] {
    // Few letters, so that near matches are common and the text is often periodic.
    const int alphabet = static_cast<int>(pick(2, 3));
    const int longest_run = static_cast<int>(pick(1, 2));
    const Problem problem =
        label_problem(pick_symbols(pick(1, 14), alphabet, longest_run),
                      pick_symbols(pick(1, 40), alphabet + pick_flag(), longest_run),
                      pick_flag() ? std::optional(pick_cost_table(alphabet, 1, 2)) : std::nullopt);
    const double k = pick(0, 4) == 0 ? 0.5 : 1;
    EXPECT_EQ(ranges_of(problem, k, SearchMethod::linear), reference_ranges(problem, k));
  });
}

TEST(EndRanges, LinearFindsTheOneShortRunInsideAPeriod) {
  // The text has one period fewer, and only the pattern's single C can be absorbed.
  const Problem problem = written_problem("GGAACCAACAACCAATT", "GGAACCAACCAATT");
  EXPECT_EQ(ranges_of(problem, 1, SearchMethod::linear), (Ranges{{12, 13, 1}}));
  const Problem swapped = written_problem("GGAACCAACCAATT", "GGAACCAACAACCAATT");
  EXPECT_EQ(ranges_of(swapped, 1, SearchMethod::linear), (Ranges{{15, 16, 1}}));
}

TEST(EndRanges, RunsOfABillionTakeNoTime) {
  constexpr std::int64_t kRun = 1'000'000'000;
  const Ranges expected{{2 * kRun, 3 * kRun - 1, 0}, {3 * kRun, 3 * kRun, 1}};
  const char* const text = "[A*1000000000,C*1000000000,G*1000000000,T*1000000000]";
  for (const char* pattern : {"[A*2,C*2,G*2]", "[A*1000000000,C*2,G*1000000000]"}) {
    const Problem problem = written_problem(pattern, text);
    for (const SearchMethod method :
         {SearchMethod::automatic, SearchMethod::dense, SearchMethod::blocks, SearchMethod::runs,
          SearchMethod::linear}) {
      if (method == SearchMethod::dense && problem.stored_a.view().length() > kRun) continue;
      EXPECT_LT(work_of([&] { EXPECT_EQ(ranges_of(problem, 1, method), expected); }), 1e5);
    }
  }
}

TEST(EndRanges, BlocksAndRunsAgreeOnHugeRuns) {
  for_all(200, [] {
    const auto pick_runs = [](std::int64_t count) {
      Runs runs;
      for (const double symbol : pick_symbols(count, 3)) {
        runs.push_back({symbol, pick(0, 2) == 0 ? 1'000'000'000 + pick(0, 3) : pick(1, 6)});
      }
      return from_runs(runs);
    };
    Problem problem;
    problem.metric = Metric::absolute;
    problem.stored_a = pick_runs(pick(1, 5));
    problem.stored_b = pick_runs(pick(1, 20));
    const auto k = static_cast<double>(pick(0, 300));
    const Ranges expected = ranges_of(problem, k, SearchMethod::runs);
    EXPECT_EQ(ranges_of(problem, k, SearchMethod::blocks), expected);
    if (problem.stored_a.view().length() < 100) {
      EXPECT_EQ(ranges_of(problem, k, SearchMethod::dense), expected);
    }
    EXPECT_EQ(ranges_of(problem, 1, SearchMethod::linear),
              ranges_of(problem, 1, SearchMethod::runs));
  });
}

TEST(EndRanges, LinearWorkDoesNotFollowThePatternOnPeriodicText) {
  const auto work = [](std::int64_t pattern, std::int64_t text, SearchMethod method) {
    const Problem problem = label_problem(alternating(pattern), alternating(text));
    return work_of([&] { ranges_of(problem, 1, method); });
  };
  const double base = work(20, 20'000, SearchMethod::linear);
  EXPECT_LT(work(2000, 20'000, SearchMethod::linear), 1.2 * base);
  EXPECT_LT(work(20, 40'000, SearchMethod::linear), 2.1 * base);
  EXPECT_LT(work(4000, 20'000, SearchMethod::automatic), 1.4 * base);
}

// Both sides alternate between 0 and 1, so every block is live.
double blocks_work(int pattern_runs, int text_runs, std::int64_t run, double k) {
  Runs pattern;
  Runs text;
  for (int at = 0; at < pattern_runs; ++at) pattern.push_back({1.0 * (at % 2), run});
  for (int at = 0; at < text_runs; ++at) text.push_back({1.0 * (at % 2), run});
  Problem problem;
  problem.stored_a = from_runs(pattern);
  problem.stored_b = from_runs(text);
  problem.metric = Metric::absolute;
  return work_of([&] { ranges_of(problem, k, SearchMethod::blocks); });
}

TEST(EndRanges, BlocksWorkFollowsKAndNotRunLengths) {
  const double work = blocks_work(10, 100, 1000, 20);
  EXPECT_EQ(blocks_work(10, 100, 1'000'000'000, 20), work);
  EXPECT_GT(blocks_work(10, 100, 1000, 200), 5 * work);
  EXPECT_LT(blocks_work(10, 100, 1000, 200), 11 * work);
}

TEST(EndRanges, BlocksWorkIsLinearInTheRunsOfEachSide) {
  const double work = blocks_work(20, 1000, 1000, 20);
  EXPECT_NEAR(blocks_work(20, 4000, 1000, 20) / work, 4, 0.3);
  EXPECT_NEAR(blocks_work(80, 1000, 1000, 20) / work, 4, 0.5);
}

TEST(EndRanges, DenseSkipsDeadRowsAndHoldsNoText) {
  for_all(1, [] {
    const Values pattern = pick_symbols(4000, 4);
    const auto measure = [&](std::int64_t rows, std::int64_t columns, SearchMethod method) {
      const Problem problem =
          label_problem({pattern.begin(), pattern.begin() + rows}, pick_symbols(columns, 4));
      const auto search = [&] { ranges_of(problem, 8, method); };
      return std::pair(work_of(search), static_cast<double>(peak_memory_of(search)));
    };
    EXPECT_LT(measure(4000, 40'000, SearchMethod::dense).first,
              1.5 * measure(200, 40'000, SearchMethod::dense).first);
    for (const SearchMethod method : kMethodsForAnyK) {
      EXPECT_LT(measure(60, 5000, method).second, 2 * measure(60, 500, method).second);
    }
  });
}

TEST(EndRanges, ForcedMethodsRefuseWhatTheyCannotDo) {
  const auto refused = [](const Problem& problem, double k, SearchMethod method) {
    return error_of([&] { ranges_of(problem, k, method); }) == ErrorCode::bad_argument;
  };
  const Problem fraction = written_problem("[1,2]", "[1,2.5]");
  const Problem free_pair = label_problem({0}, {1}, CostTable{{}, 0});
  for (const SearchMethod method : {SearchMethod::blocks, SearchMethod::linear}) {
    EXPECT_TRUE(refused(fraction, 1, method));
    EXPECT_TRUE(refused(free_pair, 1, method));
  }
  EXPECT_TRUE(refused(written_problem("AC", "AC"), 1.5, SearchMethod::linear));
  EXPECT_TRUE(refused(written_problem("[]", "AC"), 1, SearchMethod::automatic));
  EXPECT_TRUE(refused(written_problem("AC", "[1]"), 1, SearchMethod::automatic));
  EXPECT_TRUE(refused(fraction, std::nan(""), SearchMethod::automatic));
  for (const SearchMethod method : kMethodsForAnyK) {
    const Problem huge = written_problem("[1e308*3]", "[-1e308*1000000000]");
    EXPECT_EQ(error_of([&] { ranges_of(huge, kInfinity, method); }), ErrorCode::out_of_range);
    EXPECT_EQ(ranges_of(huge, 1e100, method), Ranges{});
  }
}

TEST(EndRanges, SurviveFaults) {
  const Problem labels = written_problem("AATTAT", "[G*2,T*40,C,T*2,A,T*400,G*2,T,G,A,T,A]");
  for (const SearchMethod method :
       {SearchMethod::dense, SearchMethod::blocks, SearchMethod::runs, SearchMethod::linear}) {
    survives_faults([&] { return static_cast<double>(ranges_of(labels, 1, method).size()); });
  }
  const Problem floats = written_problem("[0.5,2]", "[1*90,2*3,0.25,3*70]");
  survives_faults([&] { return ranges_of(floats, 2, SearchMethod::dense).back().distance; });
}

TEST(EndRanges, AutoTakesLinearOnlyWhereTheTextRepeatsThePatternAndItFits) {
  for_all(1, [] {
    const auto kind = [](const Values& pattern, const Values& text, std::int64_t memory) {
      const Problem problem = label_problem(pattern, text);
      const Scoring scoring = problem.scoring();
      Searcher searcher(scoring, problem.stored_a.view());
      Text read = searcher.text_of(problem.stored_b.view());
      MemoryAccount account{.limit = memory};
      const MemoryScope scope(account);
      return searcher.plan(read, 1, SearchMethod::automatic, TextUse::whole_text).kind;
    };
    const Values dna = pick_symbols(200'000, 4);
    Values periodic;
    for (int at = 0; at < 200'000; ++at) periodic.push_back(at % 2);
    const Values repeat(periodic.begin(), periodic.begin() + 5000);
    EXPECT_EQ(kind({dna.begin(), dna.begin() + 5000}, dna, 1 << 30), ScanKind::bytes);
    EXPECT_EQ(kind(repeat, dna, 1 << 30), ScanKind::bytes);
    EXPECT_EQ(kind(repeat, periodic, 1 << 30), ScanKind::linear);
    EXPECT_EQ(kind(repeat, periodic, 1 << 20), ScanKind::bytes);
  });
}

TEST(EndRanges, TheFilterByPrefixMissesNoMatch) {
  on_each_target([] {
    for_all(8, [] {
      std::mt19937 engine(pick(0, 1000));
      const auto alphabet = pick_flag() ? 4 : pick(2, 7);
      Values text(pick(20'000, 30'000));
      for (double& letter : text) letter = static_cast<double>(engine() % alphabet);
      const std::int64_t length = pick_flag() ? pick(12, 30) : pick(60, 150);
      const Values pattern(text.end() - length, text.end());
      for (const std::int64_t place : {0, 4000, 4200, 9000, 15'000}) {
        auto out = text.begin() + place;
        // The last copy is drawn out, so that it spans many blocks.
        for (const double letter : pattern)
          out = std::fill_n(out, place == 15'000 ? 9 : 1, engine() % 25 == 0 ? 0 : letter);
      }
      const Problem problem = label_problem(pattern, text);
      const auto k = static_cast<double>(pick(0, length / 5));
      EXPECT_EQ(ranges_of(problem, k, SearchMethod::automatic),
                ranges_of(problem, k, SearchMethod::dense));
    });
  });
}

TEST(Searcher, ALongPatternThatOccursLateTakesAFractionOfTheTable) {
  std::mt19937 engine(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  Values text(20'000);
  for (double& value : text) value = static_cast<double>(engine() % 1000) / 8;
  Values pattern(text.end() - 2100, text.end() - 100);
  pattern[1000] += 0.5;
  const OwnedSeries stored = numbers(pattern);
  const OwnedSeries series = numbers(text);
  const Scoring scoring(stored.view(), {Metric::squared});
  Searcher searcher(scoring, stored.view());
  EXPECT_LT(work_of([&] { EXPECT_EQ(searcher.best_distance(series.view()), 0.25); }),
            2000 * 20'000 / 10);
}

}  // namespace
}  // namespace timewarp::testing
