#include "core/series/channels.hpp"
#include "core/time/chart.hpp"
#include "core/time/reading_pile.hpp"
#include "support/reference_time.hpp"

namespace timewarp::testing {
namespace {

double mean_of(const Values& values) {
  ExactMean mean;
  mean.add(-3e200);
  mean.add(5e-300);
  mean.clear();
  for (const double value : values) mean.add(value);
  return mean.value();
}

TEST(ExactMean, LosesNothing) {
  EXPECT_EQ(mean_of({0.1, 0.1, 0.1}), 0.1);
  EXPECT_EQ(mean_of({1e300, 3, -1e300}), 1);
  EXPECT_EQ(mean_of({-1e300, -3, 1e300}), -1);
  EXPECT_EQ(mean_of({1e308, -1e308}), 0);
  EXPECT_EQ(mean_of({0x1.8p1023, 0x1.4p1023}), 0x1.6p1023);
  EXPECT_EQ(mean_of({0x1p-1074, 0x3p-1074}), 0x2p-1074);
  // The sum is just above halfway between two doubles.
  EXPECT_EQ(mean_of({0x1p53, 1, 0x1p-900, 0}), (0x1p53 + 2) / 4);
}

TEST(ExactMean, IsTheRoundedSumOverTheCountInAnyOrder) {
  for_all(500, [] {
    const int exponent = static_cast<int>(pick(-900, 900));
    Values values(pick(2, 30));
    __int128_t sum = 0;
    for (double& value : values) {
      const __int128_t whole = pick(-(1LL << 52), 1LL << 52) * (__int128_t{1} << pick(0, 60));
      value = std::ldexp(static_cast<double>(whole), exponent);
      sum += whole;
    }
    const double expected =
        std::ldexp(static_cast<double>(sum) / static_cast<double>(values.size()), exponent);
    EXPECT_EQ(mean_of(values), expected);
    std::sort(values.begin(), values.end());
    EXPECT_EQ(mean_of(values), expected);
  });
}

OwnedSeries resampled(ReadingPile& pile) {
  pile.sort();
  SeriesBuilder out;
  pile.resample(out);
  return OwnedSeries(out);
}

TEST(Resample, AgreesWithTheDefinition) {
  for_all(3000, [] {
    const Kind kind = pick(0, 3) == 0 ? Kind::labels : Kind::numbers;
    ResampleOptions options{.step = pick(1, 12), .during = std::nullopt};
    if (kind == Kind::numbers) options.fill = static_cast<Fill>(pick(0, 2));
    const Time start = pick(-70, 50);
    if (pick_flag()) options.during = {start, start + pick(0, 90)};
    ReadingPile pile;
    pile.agree_on(options);
    Log log;
    for (std::int64_t left = pick(1, 25); left > 0; --left) {
      const Time time = pick_flag() ? pick(-50, 50) : 10 * pick(-5, 5);
      const std::int64_t value = pick(0, 9);
      log.emplace(time, value);
      if (kind == Kind::labels) {
        pile.add_label(time, std::string(1, static_cast<char>('a' + value)));
      } else {
        pile.add_number(time, static_cast<double>(value));
      }
    }
    Period period = options.during.value_or(Period{log.begin()->first, log.rbegin()->first + 1});
    while ((period.end - period.start) % options.step != 0) ++period.end;
    const Values slots = reference_resample(log, period, options.step, options.fill, kind);
    EXPECT_EQ(printed(resampled(pile).view()),
              printed((kind == Kind::labels ? letters(slots) : numbers(slots)).view()));
  });
}

TEST(Resample, ALongGapCostsItsRuns) {
  for (const Fill fill : {Fill::hold, Fill::linear, Fill::zero}) {
    ReadingPile pile;
    pile.agree_on({.step = 1, .during = std::nullopt, .fill = fill});
    pile.add_number(0, 1);
    pile.add_number(kMaxLength - 1, 1 + 0x4p-52);
    EXPECT_LT(work_of([&] { resampled(pile); }), 5000);
    EXPECT_EQ(resampled(pile).view().length(), kMaxLength);
    EXPECT_EQ(resampled(pile).view().run_count(), fill == Fill::linear ? 5
                                                  : fill == Fill::zero ? 3
                                                                       : 2);
  }
}

TEST(Resample, TimesAsFarApartAsCanBe) {
  const auto with_step = [](std::int64_t step, Fill fill) {
    ReadingPile pile;
    pile.agree_on({.step = step, .during = std::nullopt, .fill = fill});
    pile.add_number(kBeforeAll + 1, 1);
    pile.add_number(kAfterAll - 1, 1 + 0x1p-52);
    return resampled(pile).view().length();
  };
  EXPECT_EQ(with_step(std::int64_t{1} << 62, Fill::linear), 4);
  EXPECT_EQ(error_of([&] { with_step(1, Fill::hold); }), ErrorCode::past_limit);
  EXPECT_EQ(error_of([&] { with_step(1, Fill::linear); }), ErrorCode::past_limit);
}

TEST(Resample, SurvivesFaults) {
  survives_faults([] {
    ReadingPile pile;
    pile.agree_on({});
    for (int i = 0; i < 20; ++i) pile.add_label(i * 7 % 31, std::string(20 + i % 3, 'x'));
    return static_cast<double>(resampled(pile).view().run_count());
  });
}

std::vector<ChartPoint> points_of(const Series& series, std::optional<std::int64_t> most) {
  Chart chart(series, most);
  std::vector<ChartPoint> points;
  while (const std::optional<ChartPoint> point = chart.next()) points.push_back(*point);
  return points;
}

TEST(Chart, DrawsEachRunOrTheExtremesOfEachStretch) {
  for_all(2000, [] {
    const Values values = pick_symbols(pick(1, 80), 9, static_cast<int>(pick(1, 6)));
    const OwnedSeries series = numbers(values);
    const std::int64_t length = std::ssize(values);
    std::vector<std::int64_t> changes;
    for (std::int64_t i = 0; i < length; ++i) {
      if (i == 0 || i == length - 1 || values[i] != values[i - 1]) changes.push_back(i);
    }
    const std::int64_t most = pick(2, 40);
    std::vector<std::int64_t> slots;
    Values drawn(length, -1);
    for (const ChartPoint point : points_of(series.view(), most)) {
      ASSERT_TRUE(slots.empty() || slots.back() < point.slot);
      EXPECT_EQ(point.element, values[point.slot]);
      slots.push_back(point.slot);
      std::fill(drawn.begin() + point.slot, drawn.end(), point.element);
    }
    EXPECT_EQ(points_of(series.view(), std::nullopt).size(), changes.size());
    EXPECT_LE(std::ssize(slots), most);
    if (std::ssize(changes) <= most) {
      EXPECT_EQ(slots, changes);
    }
    if (most >= 4) {
      EXPECT_EQ(std::pair(slots.front(), slots.back()), std::pair(std::int64_t{0}, length - 1));
    }
    const std::int64_t stretches = std::clamp<std::int64_t>((most - 2) / 2, 1, length);
    for (std::int64_t k = 0; k < stretches; ++k) {
      const std::int64_t from = length * k / stretches;
      const std::int64_t to = length * (k + 1) / stretches;
      const auto [least, greatest] = std::minmax_element(&values[from], values.data() + to);
      EXPECT_GT(std::count(&drawn[from], drawn.data() + to, *least), 0);
      EXPECT_GT(std::count(&drawn[from], drawn.data() + to, *greatest), 0);
    }
  });
}

TEST(Resample, TakesEachChannelAsItWouldAlone) {
  for_all(300, [] {
    const ResampleOptions options{pick(1, 9), Period{pick(-20, 0), pick(1, 30)},
                                  static_cast<Fill>(pick(0, 2))};
    std::array<ReadingPile, 3> piles;
    for (ReadingPile& pile : piles) pile.agree_on(options);
    for (std::int64_t left = pick(1, 25); left > 0; --left) {
      const Time time = 3 * pick(-12, 12);
      const Values channels{pick_real(0, 1), static_cast<double>(pick(0, 1))};
      piles[0].add_number(time, channels[0]);
      piles[1].add_number(time, channels[1]);
      piles[2].add_numbers(time, channels);
    }
    for (const int channel : {0, 1}) {
      EXPECT_TRUE(same_series(channel_of(resampled(piles[2]).view(), channel).view(),
                              resampled(piles[channel]).view()));
    }
  });
}

}  // namespace
}  // namespace timewarp::testing
