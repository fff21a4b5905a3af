#include <numeric>

#include "core/series/binary.hpp"
#include "core/series/operations.hpp"
#include "core/series/summary.hpp"
#include "core/series/transforms.hpp"
#include "support/testing.hpp"

namespace timewarp::testing {
namespace {

using Labels = std::vector<std::string>;

bool same_bytes(const OwnedSeries& a, const OwnedSeries& b) {
  const auto x = a.view().content();
  const auto y = b.view().content();
  return std::equal(x.begin(), x.end(), y.begin(), y.end());
}

OwnedSeries built(const std::function<void(SeriesBuilder&)>& fill) {
  SeriesBuilder builder;
  fill(builder);
  return OwnedSeries(builder);
}

// Few or many distinct labels, some of which need quotes.
OwnedSeries pick_labelled() {
  const Labels awkward{"nan", "NULL", "1", "a b", "\"", "\\", "é", "it's", "*", "_x", "A"};
  const int alphabet = pick_flag() ? 12 : 400;
  const Values symbols = pick_symbols(pick(0, 700), alphabet, pick_flag() ? 1 : 300);
  return built([&](SeriesBuilder& out) {
    for (const double symbol : symbols) {
      const auto index = static_cast<std::size_t>(symbol);
      out.add_label(index < awkward.size() ? awkward[index] : "s" + std::to_string(index));
    }
  });
}

OwnedSeries pick_series() {
  return pick_flag() ? pick_labelled() : numbers(pick_values(40, pick_flag() ? 2 : 400));
}

std::string_view as_it_is(std::string_view label) { return label; }

std::string sent(const Series& series) {
  std::string message;
  send_series(series, as_it_is, [&](std::string_view bytes) { message += bytes; });
  return message;
}

OwnedSeries received(std::string_view message) {
  return built([&](SeriesBuilder& out) { receive_series(message, as_it_is, out); });
}

TEST(Series, HoldsItsElementsAsMaximalRuns) {
  for_all(200, [] {
    const Values values = pick_values(50, pick_flag() ? 2 : 300);
    const OwnedSeries series = numbers(values);
    EXPECT_EQ(expanded(series.view()), values);
    Values distinct = values;
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    Values run_values;
    for_each_run(series.view(), [&](const timewarp::Run& run) { run_values.push_back(run.value); });
    EXPECT_EQ(run_values, distinct);
    EXPECT_EQ(series.view().run_count(), std::ssize(distinct));
    EXPECT_LE(series.view().stored().size(),
              24 + std::min(8 * values.size(), 12 * distinct.size()));
  });
}

TEST(Series, DnaTakesAboutAByteABase) {
  for_all(50, [] {
    const Values bases = pick_symbols(pick(1, 2000), 15, static_cast<int>(pick(1, 4)));
    EXPECT_LE(letters(bases).view().stored().size(), 56 + bases.size());
  });
}

TEST(Series, SurvivesItsTextAndBinaryForms) {
  for_all(200, [] {
    const OwnedSeries series = pick_series();
    EXPECT_TRUE(same_bytes(parsed(printed(series.view())), series));
    const std::string message = sent(series.view());
    EXPECT_TRUE(same_bytes(received(message), series));
    const std::string cut = message.substr(0, pick(0, std::ssize(message) - 1));
    EXPECT_EQ(error_of([&] { received(cut); }), ErrorCode::malformed_binary);
    EXPECT_EQ(error_of([&] { received(message + '\0'); }), ErrorCode::malformed_binary);
  });
}

TEST(Series, SortsLikeItsElements) {
  for_all(500, [] {
    const Values a = pick_symbols(pick(0, 8), 3, 3);
    const Values b = pick_symbols(pick(0, 8), 3, 3);
    const int expected = a < b ? -1 : (a == b ? 0 : 1);
    EXPECT_EQ(compare(numbers(a).view(), numbers(b).view()), expected);
    EXPECT_EQ(compare(letters(a).view(), letters(b).view()), expected);
  });
}

TEST(Series, SlicesAndSplicesLikeAnArray) {
  for_all(400, [] {
    const auto store = pick_flag() ? numbers : letters;
    const Values values = pick_symbols(pick(0, 30), 4, static_cast<int>(pick(1, 6)));
    const Values insert = pick_symbols(pick(0, 5), 6, 3);
    const std::int64_t size = std::ssize(values);
    const std::int64_t count = pick(0, 35);
    const OwnedSeries series = store(values);

    const std::int64_t from = pick(-5, 35);
    Values part;
    for (std::int64_t at = std::max<std::int64_t>(from, 1); at < from + count && at <= size; ++at) {
      part.push_back(values[at - 1]);
    }
    EXPECT_TRUE(
        same_bytes(built([&](auto& out) { slice(series.view(), from, count, out); }), store(part)));

    const std::int64_t at = pick(0, size);
    Values edited = values;
    edited.erase(edited.begin() + at, edited.begin() + std::min(size, at + count));
    edited.insert(edited.begin() + at, insert.begin(), insert.end());
    EXPECT_TRUE(same_bytes(
        built([&](auto& out) { splice(series.view(), at + 1, count, store(insert).view(), out); }),
        store(edited)));
  });
}

TEST(Series, NormalisesAlikeAtAnyScaleAndOffset) {
  for_all(100, [] {
    Values values = pick_symbols(pick(1, 60), 20, 3);
    values.push_back(25);
    const auto size = static_cast<double>(values.size());
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / size;
    double squares = 0;
    for (const double value : values) squares += (value - mean) * (value - mean);
    const double scale = std::ldexp(1, static_cast<int>(pick(-1060, 970)));
    const double offset = pick_flag() ? 0 : 1e14;
    Values moved;
    for (const double value : values) moved.push_back((value + offset) * scale);
    const Values normal =
        expanded(built([&](auto& out) { znormalize(numbers(moved).view(), out); }).view());
    for (std::size_t i = 0; i < values.size(); ++i) {
      ASSERT_NEAR(normal[i], (values[i] - mean) / std::sqrt(squares / size), 1e-12);
    }
  });
}

TEST(Series, OperationsCostByTheRun) {
  const OwnedSeries huge = from_runs({{1, kMaxLength / 2}, {3, kMaxLength / 2}});
  const double work = work_of([&] {
    EXPECT_EQ(element_at(huge.view(), kMaxLength), 3);
    EXPECT_EQ(compare(huge.view(), huge.view()), 0);
    EXPECT_EQ(summarize(huge.view(), 3)[2].typical, 3);
    EXPECT_EQ(printed(built([&](auto& out) { znormalize(huge.view(), out); }).view()),
              "[-1*549755813888,1*549755813888]");
  });
  EXPECT_LT(work, 1000);
}

TEST(Series, RefusesADamagedHeader) {
  const OwnedSeries series = parsed("[idle*300, run]");
  const auto stored = series.view().stored();
  EXPECT_EQ(error_of([&] { Series{stored.first(stored.size() - 1)}; }), ErrorCode::corrupt_value);
  for (const std::size_t field : {offsetof(Header, version), offsetof(Header, channels),
                                  offsetof(Header, kind), offsetof(Header, run_count)}) {
    std::vector<std::byte> bytes(stored.begin(), stored.end());
    bytes[field] = std::byte{9};
    EXPECT_EQ(error_of([&] { Series{bytes}; }), ErrorCode::corrupt_value);
  }
}

TEST(Series, SurvivesFaults) {
  survives_faults([] {
    const OwnedSeries series = parsed("[idle*3, \"a label that is too long to be inline\", run*2]");
    const OwnedSeries copy = received(sent(series.view()));
    return static_cast<double>(
        built([&](auto& out) { splice(series.view(), 2, 1, copy.view(), out); }).view().length());
  });
}

TEST(Series, IsFlatUpTo64UnitsInTheLastPlace) {
  for (const double level : {21.3, -0.3, 1e300, 0.0}) {
    double moved = level;
    for (int units = 1; units <= 65; ++units) {
      moved = std::nextafter(moved, HUGE_VAL);
      const OwnedSeries normal = built([&](auto& out) {
        znormalize(numbers({level, moved}).view(), out);
      });
      EXPECT_EQ(printed(normal.view()), units <= 64 ? "[0*2]" : "[-1,1]") << level << " " << units;
    }
  }
}

}  // namespace
}  // namespace timewarp::testing
