#include "core/track/tracker.hpp"

#include "core/dtw/frontier/runs.hpp"
#include "core/edit/edit_distance.hpp"
#include "core/runtime/fingerprint.hpp"
#include "core/track/followers/column_follower.hpp"
#include "core/track/followers/edit_rule.hpp"
#include "core/track/followers/warp_rule.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

constexpr std::int64_t kRoomyCache = std::int64_t{256} << 20;

JsonValue json_object(std::initializer_list<std::pair<const char*, double>> numbers) {
  JsonValue object;
  object.type = JsonValue::Type::object;
  for (const auto& [key, number] : numbers) {
    object.members.push_back({JsonValue::Type::number, key, number, {}});
  }
  return object;
}

// A row of a tracked table, and the connection that writes it.
struct TrackedRow {
  TrackedRow(const TrackerOptions& options, OwnedSeries reference_series,
             std::int64_t cache_size = kRoomyCache)
      : tracker(options), reference(std::move(reference_series)), cache(cache_size) {}

  Outcome write(OwnedSeries next) {
    std::optional<TrackedInputs> old;
    if (series) old = {reference.view(), series->view()};
    TrackedResult result = tracker.update({{reference.view(), next.view()},
                                           old,
                                           [&] { return Bytes(state); },
                                           cache.capacity() == 0 ? nullptr : &cache,
                                           {}});
    series = std::move(next);
    state = std::move(result.state);
    return result.outcome;
  }

  void reconnect() {
    const std::int64_t capacity = cache.capacity();
    cache.resize(0);
    cache.resize(capacity);
  }

  double plain() { return tracker.compute({reference.view(), series->view()}).distance; }

  Tracker tracker;
  OwnedSeries reference;
  FollowerCache cache;
  std::optional<OwnedSeries> series;
  Vector<std::byte> state;
};

TrackerOptions options_for(Measure measure, std::optional<JsonValue> costs = std::nullopt) {
  const bool warps = measure == Measure::dtw || measure == Measure::substring;
  return {measure, warps ? std::optional(Metric::squared) : std::nullopt, std::move(costs), "test"};
}

void splice_values(Values& values, std::int64_t start, std::int64_t count, const Values& inserted) {
  values.erase(values.begin() + start, values.begin() + start + count);
  values.insert(values.begin() + start, inserted.begin(), inserted.end());
}

// An append, a shift, or a short edit anywhere. Says whether it was an append.
bool edit_at_random(Values& values, const Values& inserted) {
  const std::int64_t style = pick(0, 7);
  const std::int64_t start = style < 2 ? std::ssize(values) : pick(0, std::ssize(values));
  splice_values(values, start, pick(0, std::min<std::int64_t>(3, std::ssize(values) - start)),
                inserted);
  if (style == 1 && !values.empty()) values.erase(values.begin());
  return style == 0;
}

Values noisy_wave(int length, unsigned seed) {
  std::mt19937 engine(seed);
  Values values;
  for (int i = 0; i < length; ++i) {
    values.push_back(std::round(100 * std::sin(i / 5.0)) + static_cast<double>(engine() % 9));
  }
  return values;
}

TEST(Change, IsTheLongestPrefixThenTheLongestSuffix) {
  for_all(150, [] {
    const auto make = pick_flag() ? numbers : letters;
    const Values before = pick_flag() ? pick_symbols(pick(0, 20), 3, 6) : pick_symbols(700, 26);
    Values after = before;
    edit_at_random(after, pick_symbols(pick(0, 4), 5, 3));
    const std::int64_t prefix =
        std::mismatch(before.begin(), before.end(), after.begin(), after.end()).first -
        before.begin();
    const std::int64_t suffix = std::mismatch(before.rbegin(), before.rend() - prefix,
                                              after.rbegin(), after.rend() - prefix)
                                    .first -
                                before.rbegin();
    EXPECT_EQ(find_change(make(before).view(), make(after).view()),
              (Change{prefix, std::ssize(before) - prefix - suffix,
                      std::ssize(after) - prefix - suffix, suffix}));
  });
}

TEST(Tracker, WarpingFollowsEditsOfNumbers) {
  for_all(50, [] {
    const bool search = pick_flag();
    const int reference_runs = pick_flag() ? 1 : 12;
    const Values reference = pick_values(search ? 6 : 12, reference_runs);
    Values values = pick_values(200, 2);
    TrackedRow row(options_for(search ? Measure::substring : Measure::dtw), numbers(reference),
                   pick(0, 3) == 0 ? pick(0, 2) * 6000 : kRoomyCache);
    row.write(numbers(values));
    for (int edit = 0; edit < 12; ++edit) {
      if (pick(0, 9) == 0) row.reconnect();
      const bool append = edit_at_random(values, pick_values(2, pick(0, 9) == 0 ? 400 : 2));
      const Outcome outcome = row.write(numbers(values));
      const Values last_row =
          reference_table(reference, values, CellCost(), std::nullopt, search).back();
      ASSERT_TRUE(close_to(outcome.distance,
                           search ? *std::ranges::min_element(last_row) : last_row.back()));
      ASSERT_TRUE(!append || outcome.service == Service::append);
    }
  });
}

TEST(Tracker, EveryMeasureFollowsEditsOfLabels) {
  for_all(80, [] {
    const auto measure = static_cast<Measure>(pick(0, 3));
    const auto cost = [] { return static_cast<double>(pick(1, 9)) / 2; };
    TrackerOptions options{measure, std::nullopt, std::nullopt, "test"};
    if (measure <= Measure::substring) {
      options.costs = json_object({{"*", cost()}});
    } else {
      options.costs = json_object(
          {{"ins", cost()}, {"del", cost()}, {"mut", cost()}, {"dup", cost()}, {"cont", cost()}});
    }
    const auto alphabet = static_cast<int>(pick(1, 4));
    const std::int64_t longest = measure == Measure::eddc ? 10 : 200;
    TrackedRow row(options, letters(pick_symbols(pick(1, 12), alphabet, 3)));
    Values values = pick_symbols(pick(0, longest), alphabet, 3);
    for (int edit = 0; edit < 10; ++edit) {
      if (pick(0, 9) == 0) row.reconnect();
      const Outcome outcome = row.write(letters(values));
      ASSERT_EQ(outcome.distance, row.plain());
      edit_at_random(values, pick_symbols(pick(0, 3), alphabet + 1));
    }
  });
}

TEST(Tracker, CrossesRunsOfABillionWithoutExpandingThem) {
  constexpr std::int64_t kBillion = 1'000'000'000;
  const Runs long_reference{{1, kBillion}, {4, 2}, {2, kBillion}};
  const Runs short_reference{{1, 1}, {4, 2}, {2, 1}, {7, 1}};
  for (const Runs& reference : {long_reference, short_reference}) {
    TrackedRow row(options_for(Measure::dtw), from_runs(reference));
    Runs runs;
    const auto write = [&] {
      Outcome outcome{};
      EXPECT_LT(work_of([&] { outcome = row.write(from_runs(runs)); }), 1e6);
      EXPECT_EQ(outcome.distance, runs_sum(CellCost(), reference, runs));
      EXPECT_LT(row.state.size(), 1000);
      return outcome.service;
    };
    for (int run = 0; run < 150; ++run) {
      runs.push_back({static_cast<double>(run * 7 % 5), run % 3 == 2 ? kBillion + run : 1});
      row.reconnect();
      EXPECT_EQ(write(), run == 0 ? Service::recompute : Service::append);
    }
    for (const int run : {140, 20, 23, 90, 92}) {
      runs[run].value = 6;
      EXPECT_TRUE(write() == Service::edit || run != 92);
    }
  }
}

TEST(Tracker, CostsFollowTheDistanceFromTheLastEdit) {
  constexpr int kLength = 1500;
  constexpr double kTable = kLength * kLength;
  const Values reference = noisy_wave(kLength, 1);
  Values values = noisy_wave(kLength, 2);
  TrackedRow row(options_for(Measure::dtw), numbers(reference));
  EXPECT_EQ(row.write(numbers(values)).cells, kTable);

  row.reconnect();
  values.push_back(3);
  EXPECT_EQ(row.write(numbers(values)).cells, kLength);
  const auto cells_of_edit = [&](int at) {
    values[at] += 1;
    return row.write(numbers(values)).cells;
  };
  EXPECT_GE(cells_of_edit(700), kTable);
  EXPECT_LT(cells_of_edit(720), kTable / 4);
  for (const int at : {690, 740, 700, 701}) EXPECT_LT(cells_of_edit(at), kTable / 40);
  for (const int at : {100, 1300, 400}) EXPECT_LT(cells_of_edit(at), kTable / 4);

  // The distance leaps past the limit, falls to nothing, and leaves it again.
  values[800] = 1e6;
  const double leap = row.write(numbers(values)).distance;
  EXPECT_EQ(leap, row.plain());
  EXPECT_EQ(row.write(numbers(values = reference)).distance, 0);
  cells_of_edit(500);
  EXPECT_EQ(row.write(numbers(reference)).distance, 0);
}

TEST(Tracker, EddcAppendsOnlineUntilANewLetterComes) {
  const JsonValue costs = json_object({{"ins", 9}, {"del", 9}, {"mut", 4}});
  TrackedRow row(options_for(Measure::eddc, costs), parsed("abbc"));
  const auto service = [&](const char* text) {
    const Outcome outcome = row.write(parsed(text));
    EXPECT_EQ(outcome.distance, row.plain());
    return outcome.service;
  };
  EXPECT_EQ(service("aab"), Service::recompute);
  EXPECT_EQ(service("aabcc"), Service::append);
  EXPECT_EQ(service("aabac"), Service::edit);
  EXPECT_EQ(service("aabacd"), Service::recompute);
}

TEST(Tracker, DamagedOrForeignStateMeansARecompute) {
  TrackedRow row(options_for(Measure::dtw), parsed("[1,2,3.5]"), 0);
  row.write(parsed("[9,9]"));
  const Vector<std::byte> foreign = row.state;
  row.write(parsed("[1,3]"));
  std::vector<Vector<std::byte>> damaged{foreign};
  for (std::size_t at = 0; at < row.state.size(); ++at) {
    damaged.emplace_back(row.state.begin(), row.state.begin() + at);
    damaged.push_back(row.state);
    damaged.back()[at] ^= std::byte{4};
  }
  for (const Vector<std::byte>& state : damaged) {
    row.series = parsed("[1,3]");
    row.state = state;
    const Outcome outcome = row.write(parsed("[1,3,4]"));
    EXPECT_EQ(outcome.service, Service::recompute);
    EXPECT_EQ(outcome.distance, 1.25);
  }
}

TEST(Tracker, CacheDropsTheLeastRecentlyUsedAndKeepsOwnersApart) {
  FollowerCache cache(3 * CacheEntry().bytes());
  const auto put = [&](std::uint32_t role, std::uint64_t fingerprint) {
    auto entry = std::make_unique<CacheEntry>();
    entry->key = {{role, 0}, fingerprint};
    cache.put(std::move(entry));
  };
  for (const int fingerprint : {1, 2, 3, 1, 4}) put(7, fingerprint);
  EXPECT_EQ(cache.usage([](std::uint32_t role) { return role == 7; }).bytes, cache.capacity());
  EXPECT_EQ(cache.usage([](std::uint32_t role) { return role == 8; }).entries, 0);
  EXPECT_EQ(cache.take({8, 0}, 1), nullptr);
  EXPECT_EQ(cache.take({7, 0}, 2), nullptr);
  EXPECT_NE(cache.take({7, 0}, 1), nullptr);
  EXPECT_EQ(cache.take({7, 0}, 1), nullptr);
}

// Edits `values` through a follower that always uses its difference table.
void expect_table_follows(std::unique_ptr<ColumnRule> rule, Values values, int alphabet,
                          const std::function<double(const Values&)>& expected) {
  ColumnFollower follower(std::move(rule), TableKeeper::eager());
  OwnedSeries before;
  for (int edit = 0; edit < 12; ++edit) {
    const OwnedSeries series = letters(values);
    const Change change = find_change(before.view(), series.view());
    ASSERT_EQ(follower.follow(series.view(), change, kRoomyCache).distance, expected(values));
    before = letters(values);
    edit_at_random(values, pick_symbols(pick(0, 3), alphabet));
  }
}

TEST(TableKeeper, GapsTurnEditDistanceIntoWarping) {
  for_all(60, [] {
    EditCostTable table;
    table.ins.fallback = table.del.fallback = static_cast<double>(pick(1, 5));
    table.mut.fallback = static_cast<double>(pick(1, 9));
    table.ins.entries = table.del.entries = {{"a", static_cast<double>(pick(0, 5))}};
    table.mut.entries = {{"a", "b", static_cast<double>(pick(0, 5))}};
    table.names = {"a", "b"};
    EditCosts costs(table);
    const OwnedSeries reference = letters(pick_symbols(pick(1, 15), 5, 2));
    expect_table_follows(
        std::make_unique<EditRule>(reference.view(), costs), pick_symbols(15, 5, 2), 5,
        [&](const Values& b) { return edit_distance(costs, reference.view(), letters(b).view()); });
  });
}

TEST(TableKeeper, GivesTheLongestCommonSubsequence) {
  for_all(30, [] {
    const Values a = pick_symbols(pick(1, 15), 3, 2);
    const OwnedSeries reference = letters(a);
    EditCostTable table;
    table.mut.fallback = 2;
    expect_table_follows(
        std::make_unique<EditRule>(reference.view(), EditCosts(table)), pick_symbols(15, 3, 2), 3,
        [&](const Values& b) {
          Table common(a.size() + 1, Values(b.size() + 1));
          for (std::size_t i = 0; i < a.size(); ++i) {
            for (std::size_t j = 0; j < b.size(); ++j) {
              common[i + 1][j + 1] = std::max(
                  {common[i][j + 1], common[i + 1][j], common[i][j] + (a[i] == b[j] ? 1 : 0)});
            }
          }
          return static_cast<double>(a.size() + b.size()) - 2 * common.back().back();
        });
  });
}

TEST(TableKeeper, IsBuiltForAWindowThatKeepsMoving) {
  constexpr int kWidth = 400;
  const Values stream = noisy_wave(2 * kWidth, 2);
  TrackedRow row(options_for(Measure::dtw), numbers(noisy_wave(kWidth, 1)));
  std::vector<Outcome> outcomes;
  for (auto start = stream.begin(); outcomes.size() < 150; ++start) {
    outcomes.push_back(row.write(numbers(Values(start, start + kWidth))));
  }
  EXPECT_EQ(outcomes[5].service, Service::recompute);
  EXPECT_EQ(outcomes.back().service, Service::edit);
  EXPECT_LT(outcomes.back().cells, kWidth * kWidth / 20);
  EXPECT_EQ(outcomes.back().distance, row.plain());
}

TEST(ColumnFollower, SurvivesFaults) {
  const OwnedSeries reference = parsed("[1,2*2,3]");
  for (const Measure measure : {Measure::dtw, Measure::substring, Measure::edit}) {
    // The long run takes the warping measures to the frontier.
    const std::string end = measure == Measure::edit ? ",2]" : ",2*1000000]";
    const std::array versions{parsed("[1,2,3*50]"), parsed("[1,2,3*50" + end),
                              parsed("[1,4,3*50" + end), parsed("[1,5,3*50" + end)};
    survives_faults([&] {
      std::unique_ptr<ColumnRule> rule = std::make_unique<EditRule>(reference.view(), EditCosts());
      if (measure != Measure::edit) {
        rule = std::make_unique<WarpRule>(reference.view(), CostOptions(), measure != Measure::dtw);
      }
      ColumnFollower follower(std::move(rule));
      Series before;
      double total = 0;
      for (const OwnedSeries& series : versions) {
        total += follower.follow(series.view(), find_change(before, series.view()), 1e6).distance;
        before = series.view();
      }
      StateWriter state(0, total);
      follower.save(state);
      return total;
    });
  }
}

TEST(Tracker, IsRightAfterACancelAtAnyPoint) {
  static int polls_left;
  const OwnedSeries cancelled = parsed("[1*50,7,3*50]");
  for (int polls = 0; polls == 0 || polls_left < 0; ++polls) {
    TrackedRow row(options_for(Measure::dtw), parsed("[1,2,3]"));
    row.write(parsed("[1*50,2,3*50]"));
    row.write(parsed("[1*50,4,3*50]"));
    polls_left = polls;
    set_poll_callback(
        [] {
          if (polls_left-- == 0) throw std::runtime_error("cancelled");
        },
        1);
    try {
      row.write(cancelled);
    } catch (const std::runtime_error&) {
      EXPECT_LT(polls_left, 0);
    }
    set_poll_callback(nullptr);
    EXPECT_EQ(row.write(parsed("[1*50,6,3*50]")).distance, 10);
  }
}

TEST(Tracker, EddcOnLongRunsIsBuiltOnlyForWritesThatPayForIt) {
  for_all(1, [] {
    const JsonValue costs = json_object({{"ins", 20}, {"del", 20}, {"mut", 5}});
    TrackedRow row(options_for(Measure::eddc, costs), letters(pick_symbols(200, 4, 5)));
    Values values = pick_symbols(200, 4, 5);
    const double plain = work_of([&] { row.write(letters(values)); });
    for (const int place : {100, 20, 150}) {
      values.insert(values.begin() + place, 0);
      double distance = 0;
      EXPECT_LT(work_of([&] { distance = row.write(letters(values)).distance; }), 1.3 * plain);
      EXPECT_EQ(distance, row.plain());
    }
    Outcome last{};
    for (int append = 0; append < 12; ++append) {
      values.push_back(append / 3 % 4);
      last = row.write(letters(values));
    }
    EXPECT_EQ(last.service, Service::append);
    EXPECT_EQ(last.distance, row.plain());
  });
}

TEST(Tracker, WarpingFollowsEditsOfChannels) {
  for_all(40, [] {
    const bool search = pick_flag();
    const Values reference = pick_symbols(pick(1, 40), 6, pick_flag() ? 1 : 12);
    Problem problem =
        pick_channel_problem(reference, pick_symbols(pick(0, 300), 6, 2), 6, pick_flag());
    TrackedRow row(
        {search ? Measure::substring : Measure::dtw, problem.metric, std::nullopt, "test"},
        problem.stored_a);
    row.write(problem.stored_b);
    for (int edit = 0; edit < 12; ++edit) {
      if (pick(0, 9) == 0) row.reconnect();
      const bool append =
          edit_at_random(problem.b, pick_flag() ? pick_symbols(2, 6) : Values(400, 3));
      const Outcome outcome = row.write(vectors(problem.palette, problem.b));
      const Values last_row =
          reference_table(reference, problem.b, problem.cost(), std::nullopt, search).back();
      ASSERT_TRUE(close_to(
          outcome.distance,
          problem.distance_of(search ? *std::ranges::min_element(last_row) : last_row.back())));
      ASSERT_TRUE(!append || outcome.service == Service::append);
    }
  });
}

TEST(Tracker, EddcServesAnAppendToItsReferenceAsAnAppend) {
  const JsonValue costs = json_object({{"ins", 9}, {"del", 7}, {"mut", 4}});
  TrackedRow row(options_for(Measure::eddc, costs), parsed("abbc"));
  row.write(parsed("aabc"));
  const auto service = [&](const char* reference, const char* series) {
    const OwnedSeries old = std::exchange(row.reference, parsed(reference));
    const OwnedSeries next = parsed(series);
    TrackedResult result = row.tracker.update({{row.reference.view(), next.view()},
                                               TrackedInputs{old.view(), row.series->view()},
                                               [&] { return Bytes(row.state); },
                                               &row.cache,
                                               {}});
    row.series = next;
    row.state = std::move(result.state);
    EXPECT_EQ(result.outcome.distance, row.plain());
    return result.outcome.service;
  };
  EXPECT_EQ(service("abbcab", "aabc"), Service::append);
  EXPECT_EQ(service("abbcabb", "aabcca"), Service::append);
  EXPECT_EQ(service("abbcabbc", "aaccca"), Service::edit);
  EXPECT_EQ(service("abbcabbcd", "aaccca"), Service::recompute);
  EXPECT_EQ(service("bbcabbcd", "aaccca"), Service::recompute);
  row.reconnect();
  EXPECT_EQ(service("bbcabbcda", "aaccca"), Service::recompute);
}

}  // namespace
}  // namespace timewarp::testing
