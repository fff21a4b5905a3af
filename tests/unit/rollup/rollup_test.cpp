#include "core/rollup/key_update.hpp"
#include "support/reference_time.hpp"

namespace timewarp::testing {
namespace {

constexpr std::int64_t kHour = kDay / 24;

// One key's readings and rows, in memory.
struct Tables final : KeyReadings, KeyRows {
  std::optional<Time> last_before(Time time) override {
    const auto found = log.lower_bound(time);
    return found == log.begin() ? std::nullopt : std::optional(std::prev(found)->first);
  }
  std::optional<Time> first_from(Time time) override {
    const auto found = log.lower_bound(time);
    return found == log.end() ? std::nullopt : std::optional(found->first);
  }
  void read(TimeRange times, const std::function<void(const Reading&)>& visit) override {
    for (auto it = log.lower_bound(times.first); it != log.upper_bound(times.last); ++it) {
      ++readings_read;
      visit({it->first, {&it->second, 1}});
    }
  }

  [[nodiscard]] std::optional<Time> newest() const override { return newest_before; }
  std::optional<OwnedSeries> fetch(Time start) override {
    return rows.contains(start) ? std::optional(numbers(rows[start])) : std::nullopt;
  }
  void insert(Time start, const Series& series) override {
    EXPECT_TRUE(rows.emplace(start, expanded(series)).second);
    EXPECT_EQ(++writes[start], 1);
  }
  void replace(Time old_start, Time start, const Series& series) override {
    EXPECT_EQ(rows.erase(old_start), 1);
    insert(start, series);
  }
  void remove(TimeRange starts) override {
    rows.erase(rows.lower_bound(starts.first), rows.upper_bound(starts.last));
  }

  void update(const RollupShape& shape, bool latest, std::span<const TimeRange> touched) {
    newest_before = rows.empty() ? std::nullopt : std::optional(rows.rbegin()->first);
    writes.clear();
    readings_read = 0;
    (latest ? update_latest_row : update_span_rows)(shape, touched, *this, *this);
  }

  Log log;
  std::map<Time, Values> rows;
  std::optional<Time> newest_before;
  std::map<Time, int> writes;
  std::int64_t readings_read = 0;
};

// The clock goes forward an hour on every third day, and back on the next.
Time restless_midnight(std::int64_t day) {
  return kOriginInUtc + day * kDay - (day % 3 == 0 ? 5 : 6) * kHour;
}

Period reference_span(std::int64_t length, Time time) {
  const auto start_of = [&](std::int64_t index) {
    return length % kDay == 0 ? restless_midnight(index * length / kDay)
                              : restless_midnight(0) + index * length;
  };
  std::int64_t index = -200;
  while (start_of(index + 1) <= time) ++index;
  return {start_of(index), start_of(index + 1)};
}

std::map<Time, Values> reference_rows(const Log& log, const RollupShape& shape, bool latest) {
  std::map<Time, Values> rows;
  for (const auto& [time, value] : log) {
    const Time newest = log.rbegin()->first;
    const Time window_end = Slots{kOriginInUtc, shape.step}.around(newest).end;
    Period span = latest ? Period{window_end - shape.spans.length(), window_end}
                         : reference_span(shape.spans.length(), time);
    if (rows.contains(span.start)) continue;
    span.end = std::min(span.end, newest + 1);
    Values& slots = rows[span.start] = reference_resample(log, span, shape.step, Fill::hold);
    if (shape.quantum) {
      for (double& slot : slots) slot = std::nearbyint(slot / *shape.quantum) * *shape.quantum;
    }
  }
  return rows;
}

// Adds or removes a reading, and returns its time.
Time pick_change(Log& log) {
  if (log.empty() || pick(0, 4) < 3) {
    return log.emplace(pick(-100, 300) * kHour / 2, pick(0, 20))->first;
  }
  const std::int64_t last = std::ssize(log) - 1;
  const auto gone = std::next(log.begin(), std::clamp<std::int64_t>(pick(-2, last + 2), 0, last));
  const Time time = gone->first;
  log.erase(gone);
  return time;
}

RollupShape pick_shape() {
  const std::int64_t step = pick(1, 4) * kHour;
  const std::array spans{step, 5 * step, kDay, 2 * kDay};
  return {Spans(spans[pick(0, 3)], restless_midnight), step,
          pick_flag() ? std::optional(2.0) : std::nullopt};
}

TEST(Rollup, FollowsAnyChanges) {
  for_all(300, [] {
    const RollupShape shape = pick_shape();
    const bool latest = pick(0, 2) == 0;
    Tables tables;
    for (int statement = 0; statement < 15; ++statement) {
      TouchedTimes touched;
      for (std::int64_t left = pick(0, 9) == 0 ? 40 : pick(1, 3); left > 0; --left) {
        touched.add(pick_change(tables.log), shape.spans.length());
      }
      tables.update(shape, latest, touched.ranges());
      ASSERT_EQ(tables.rows, reference_rows(tables.log, shape, latest));
    }
    const auto rows = tables.rows;
    tables.update(shape, latest, {&kAllTimes, 1});
    EXPECT_EQ(tables.rows, rows);
    EXPECT_TRUE(tables.writes.empty());
  });
}

// That happens to keys that are equal but stored differently, and under triggers that write
// readings.
TEST(Rollup, ChangesMayBeToldLateAndInAnyOrder) {
  for_all(500, [] {
    const RollupShape shape = pick_shape();
    const bool latest = pick(0, 2) == 0;
    Tables tables;
    std::vector<Time> untold;
    const auto tell_one = [&] {
      const auto told = untold.begin() + pick(0, std::ssize(untold) - 1);
      const TimeRange range{*told, *told};
      untold.erase(told);
      tables.update(shape, latest, {&range, 1});
    };
    for (int turn = 0; turn < 25; ++turn) {
      untold.push_back(pick_change(tables.log));
      while (!untold.empty() && pick_flag()) tell_one();
    }
    while (!untold.empty()) tell_one();
    ASSERT_EQ(tables.rows, reference_rows(tables.log, shape, latest));
  });
}

TEST(Rollup, OneReadingCostsItsSlotHoweverManyTheSpanHolds) {
  const RollupShape shape{Spans(kDay, restless_midnight), kDay / 86'400, std::nullopt};
  for (const bool latest : {false, true}) {
    for (const std::int64_t count : {100, 20'000}) {
      Tables tables;
      for (std::int64_t i = 0; i < count; ++i) tables.log.emplace(i * (10 * kHour / count), 1);
      tables.update(shape, latest, {&kAllTimes, 1});
      for (const Time time : {5 * kHour + 1, 11 * kHour}) {
        tables.log.emplace(time, 2);
        const TimeRange range{time, time};
        tables.update(shape, latest, {&range, 1});
        EXPECT_LE(tables.readings_read, 4);
        EXPECT_EQ(tables.writes.size(), 1);
      }
    }
  }
}

TEST(Rollup, TouchedTimesFollowTheSpans) {
  const auto ranges_of = [](std::int64_t readings) {
    TouchedTimes touched;
    const std::int64_t peak = peak_memory_of([&] {
      for (std::int64_t i = 0; i < readings; ++i)
        touched.add(i % 50 * 9 * kDay + i * 7919 % kDay, kDay);
    });
    EXPECT_LT(peak, 8192);
    return touched.ranges().size();
  };
  EXPECT_EQ(ranges_of(100), 50);
  EXPECT_EQ(ranges_of(100'000), 50);
}

}  // namespace
}  // namespace timewarp::testing
