#include "core/dtw/distance.hpp"
#include "core/index/index_search.hpp"
#include "support/reference_dtw.hpp"
#include "support/shelf.hpp"

namespace timewarp::testing {
namespace {

// Series that are alike in scale and level, both of which may be extreme.
struct Family {
  int channels = pick(0, 3) == 0 ? static_cast<int>(pick(2, 11)) : 1;
  double scale = pick(0, 3) == 0 ? std::pow(10.0, pick(-45, 20)) : 1;
  double level = pick(0, 3) == 0 ? scale * std::pow(10.0, pick(0, 15)) : 0;
  std::mt19937_64 random{static_cast<std::uint64_t>(pick(0, 1'000'000))};

  // In runs of up to `longest_run`, and sometimes with a spike.
  OwnedSeries make(std::int64_t length, std::int64_t longest_run = 1) {
    std::normal_distribution<double> step;
    SeriesBuilder builder;
    Values walk(channels);
    Values element(channels);
    while (length > 0) {
      const double spike = random() % 300 == 0 ? 1e4 : 0;
      for (int channel = 0; channel < channels; ++channel) {
        walk[channel] = 0.9 * walk[channel] + step(random);
        element[channel] = level * (channel + 1) + scale * (walk[channel] + spike);
      }
      const auto run = std::min<std::int64_t>(length, 1 + random() % longest_run);
      builder.add_vector(element, run);
      length -= run;
    }
    return OwnedSeries(builder);
  }
};

double distance_of(const Series& a, const Series& b, std::optional<std::int64_t> band,
                   Metric metric) {
  DenseScratch scratch;
  return dtw_distance(Scoring(a, {metric}), a, b, {band}, scratch);
}

TEST(Sketch, HasFormatOne) {
  const Sketch sketch(parsed("[0, 255, 51*2]").view(), Location::of(0x10002, 3));
  const Summary& summary = sketch.summary;
  EXPECT_EQ(summary.low, 0);
  EXPECT_EQ(summary.step, std::nextafter(1.0F, 2.0F));
  EXPECT_EQ(summary.length, 4U);
  EXPECT_EQ(summary.row, (Location{1, 2, 3}));
  EXPECT_EQ(summary.means, (std::array<std::uint8_t, 32>{0, 255, 51, 51}));
  ASSERT_EQ(sketch.copy.size(), 32U);
  EXPECT_EQ(std::memcmp(&sketch.copy[24], "\0\xff\x33\x33\0\0\0", 8), 0);

  // Between the ends, 30 parts of 10^8 each.
  const Sketch runs(parsed("[255, 0*150000000, 100*2850000000, 9]").view(), {});
  EXPECT_EQ(std::vector(runs.summary.means.begin(), runs.summary.means.begin() + 4),
            (std::vector<std::uint8_t>{255, 0, 50, 100}));
  EXPECT_EQ(runs.summary.means.back(), 9);
  EXPECT_EQ(runs.summary.copy_parts, 256);
  EXPECT_EQ(Sketch(parsed("ACGT").view(), {}).summary.content, Content::unbounded);
  EXPECT_EQ(Sketch(parsed("[-1e308, 1e308]").view(), {}).summary.content, Content::unbounded);
  EXPECT_EQ(Sketch(Series(), {}).summary.content, Content::empty);
  EXPECT_EQ(Sketch(std::nullopt, {}).summary.content, Content::null);
}

TEST(Sketch, AlwaysFitsAPage) {
  for_all(40, [] {
    Family family;
    family.channels = static_cast<int>(pick_flag() ? pick(1, 3) : pick(1, 255));
    const OwnedSeries series = family.make(pick(1, 12000 / family.channels), pick(1, 3));
    EXPECT_LE(std::ssize(Sketch(series.view(), {}).copy), kMostCopyBytes);
  });
}

TEST(MeanBounds, AreNeverAboveTheDistance) {
  int useful = 0;
  on_each_target([&] {
    for_all(250, [&] {
      Family family;
      const std::int64_t run = pick_flag() ? 1 : pick_flag() ? 9 : 30'000'000;
      const OwnedSeries query = family.make(pick(1, 60 * run), run);
      const OwnedSeries row =
          pick(0, 5) == 0
              ? query
              : family.make(pick_flag() ? query.view().length() : pick(1, 60 * run), run);
      const auto band = pick_band(2 * run);
      const bool squared = pick_flag();
      const Outline outline(query.view(), pick_flag() ? 4096 : 16);
      const Sketch sketch(row.view(), {});
      if (sketch.summary.content != Content::numbers || outline.extent().spread() > kWidestSpread)
        return;
      const double sum =
          distance_of(row.view(), query.view(), band, squared ? Metric::squared : Metric::absolute);
      MeanBounds bounds(outline, band, squared, 1000);
      double bound = 0;
      bounds.bound({&sketch.summary, 1}, &bound);
      EXPECT_LE(bound, sum);
      useful += static_cast<int>(bound > sum / 10);
      if (sketch.copy.empty()) return;
      EXPECT_LE(bounds.bound(CopyView(sketch.copy, family.channels), row.view().length()), sum);
    });
  });
  EXPECT_GT(useful, 60);
}

TEST(LaneBounds, AreNeverAboveTheDistanceAndMostlyNearIt) {
  int bounded = 0;
  int near = 0;
  on_each_target([&] {
    for_all(200, [&] {
      Family family;
      const std::int64_t run = pick_flag() ? 1 : 9;
      const OwnedSeries query = family.make(pick(1, 50), run);
      const std::int64_t length = pick_flag() ? query.view().length() : pick(1, 50);
      const auto band = pick_band(5);
      const bool squared = pick_flag();
      const Outline outline(query.view(), 4096);
      if (outline.extent().spread() > kWidestSpread) return;
      LaneGroup group(family.channels);
      Values sums;
      for (std::int64_t left = pick(1, 40); left > 0 && !group.full(); --left) {
        const bool is_same = left == 3 && length == query.view().length();
        const OwnedSeries row = is_same ? query : family.make(length, run);
        const Sketch sketch(row.view(), {});
        if (sketch.summary.copy_parts != length) continue;
        group.add(CopyView(sketch.copy, family.channels));
        sums.push_back(distance_of(row.view(), query.view(), band,
                                   squared ? Metric::squared : Metric::absolute));
      }
      if (sums.empty()) return;
      LaneBounds bounds(outline, band, squared);
      for (const double limit : {sums[0] * 1e6, sums[0], sums.back(), sums.back() * 0.9, 0.0}) {
        const LaneBounds::Bounds first = bounds.run(group, limit, LaneStage::envelopes);
        const LaneBounds::Bounds coarse = bounds.run(group, limit, LaneStage::blocks);
        const LaneBounds::Bounds second = bounds.run(group, limit, LaneStage::table);
        for (std::size_t lane = 0; lane < sums.size(); ++lane) {
          EXPECT_LE(first[lane], second[lane]);
          EXPECT_LE(coarse[lane], sums[lane]);
          EXPECT_LE(second[lane], sums[lane]);
        }
        if (limit != sums[0]) continue;
        ++bounded;
        near += static_cast<int>(second[0] >= 0.85 * sums[0]);
      }
    });
  });
  EXPECT_GT(near, bounded * 3 / 4);
}

TEST(IndexSearch, GivesEveryRowWithinAFallingRadiusOnce) {
  on_each_target([] {
    for_all(25, [] {
      Family family;
      const OwnedSeries query = family.make(pick(1, 24));
      const auto band = pick_band(3);
      const auto metric = static_cast<Metric>(pick(0, 3));
      const std::int64_t lengths = pick(1, 3);
      Shelf shelf;
      Values distances;
      for (std::int64_t row = pick(0, 700); row > 0; --row) {
        const auto dice = family.random() % 40;
        const std::int64_t length = 20 + static_cast<std::int64_t>(dice) % lengths;
        const OwnedSeries series = dice == 0   ? OwnedSeries()
                                   : dice == 1 ? family.make(400, 30)
                                               : family.make(length);
        shelf.add(dice == 2 ? std::nullopt : std::optional(series.view()));
        distances.push_back(dice == 2 ? kInfinity
                                      : distance_of(query.view(), series.view(), band, metric));
      }
      const std::size_t k = pick(1, 30);
      IndexCounts counts;
      IndexSearch search({query.view(), band, metric, false, pick_flag() ? 1 << 10 : 1 << 22},
                         shelf, counts);
      std::multiset<double> given;
      std::vector<int> times(distances.size());
      const auto radius = [&] {
        return given.size() < k ? kInfinity : *std::next(given.begin(), k - 1);
      };
      while (const std::optional<Location> row = search.next(radius())) {
        given.insert(distances[row->page()]);
        ASSERT_EQ(++times[row->page()], 1);
      }
      for (std::size_t row = 0; row < distances.size(); ++row)
        EXPECT_TRUE(times[row] == 1 || distances[row] > radius()) << row;
      EXPECT_EQ(counts.read, std::ssize(distances));
      EXPECT_EQ(counts.read - counts.by_summary - counts.by_copy - counts.by_table,
                std::ssize(given));
    });
  });
}

class Walks : public ::testing::Test {
 protected:
  void fill(int rows) {
    for (int row = 0; row < rows; ++row) shelf_.add(walk().view());
  }
  OwnedSeries walk() {
    Values values(64);
    double level = 0;
    for (double& value : values) value = level += std::normal_distribution<double>()(random_);
    return numbers(values);
  }
  double count_within(double radius, std::int64_t memory) {
    shelf_.rewind();
    IndexCounts counts;
    IndexSearch search({query_.view(), 4, Metric::euclidean, false, memory}, shelf_, counts);
    double count = 0;
    while (search.next(radius)) ++count;
    return count;
  }

 private:
  std::mt19937_64 random_{1};  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  OwnedSeries query_ = walk();
  Shelf shelf_;
};

TEST_F(Walks, FewAreGivenInMemoryThatDoesNotGrow) {
  constexpr std::int64_t kMemory = 1 << 16;
  fill(2000);
  const std::int64_t before = peak_memory_of([&] { count_within(30, kMemory); });
  fill(18000);
  EXPECT_LE(peak_memory_of([&] { count_within(30, kMemory); }), before + kMemory);
  EXPECT_LT(count_within(8, kMemory), 200);
}

TEST_F(Walks, ASearchSurvivesFaults) {
  fill(60);
  survives_faults([&] { return count_within(25, 1 << 20); });
}

}  // namespace
}  // namespace timewarp::testing
