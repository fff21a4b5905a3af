#include "core/dtw/dense/table_path.hpp"
#include "core/groups/average.hpp"
#include "core/groups/clusters.hpp"
#include "core/groups/medoid.hpp"
#include "core/groups/swaps.hpp"
#include "core/nearest/prepared_dtw.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

double plain_dtw(const Values& a, const Values& b,
                 std::optional<std::int64_t> band = std::nullopt) {
  return std::sqrt(reference_table(a, b, CellCost(), band).back().back());
}

// Some of them are equal, and no two paths tie.
std::vector<Values> pick_rows(std::int64_t count) {
  std::mt19937 engine(pick(0, 100'000));
  std::vector<Values> rows;
  while (std::ssize(rows) < count) {
    Values row(1 + engine() % 9);
    for (double& value : row) value = static_cast<double>(engine()) / 1e9;
    rows.push_back(!rows.empty() && engine() % 5 == 0 ? rows[engine() % rows.size()] : row);
  }
  return rows;
}

std::vector<OwnedSeries> stored_rows(const std::vector<Values>& rows) {
  std::vector<OwnedSeries> stored;
  stored.reserve(rows.size());
  for (const Values& row : rows) stored.push_back(numbers(row));
  return stored;
}

Values plain_medoid(const std::vector<Values>& rows, std::optional<std::int64_t> band) {
  std::pair<long double, Values> best{kInfinity, {}};
  for (const Values& candidate : rows) {
    long double sum = 0;
    for (const Values& row : rows) sum += plain_dtw(row, candidate, band);
    best = std::min(best, {sum, candidate});
  }
  return best.second;
}

Values plain_round(const std::vector<Values>& rows, const Values& average,
                   std::optional<std::int64_t> band) {
  Values sums(average.size());
  Values counts(average.size());
  for (const Values& row : rows) {
    const Table table = reference_table(row, average, CellCost(), band);
    for (std::size_t i = row.size(), j = average.size(); i > 0;) {
      sums[j - 1] += row[i - 1];
      ++counts[j - 1];
      const double least = std::min({table[i - 1][j - 1], table[i - 1][j], table[i][j - 1]});
      const bool diagonal = table[i - 1][j - 1] == least;
      const bool up = !diagonal && table[i - 1][j] == least;
      i -= diagonal || up ? 1 : 0;
      j -= up ? 0 : 1;
    }
  }
  for (std::size_t j = 0; j < sums.size(); ++j) sums[j] /= counts[j];
  return sums;
}

TEST(Average, IsPlainDbaFromTheMedoid) {
  on_each_target([] {
    for_all(100, [] {
      const std::vector<Values> rows = pick_rows(pick(1, 9));
      const std::vector<OwnedSeries> stored = stored_rows(rows);
      const auto band = pick_band(2);
      const Group group(stored);
      PreparedDtw distance({}, band);
      Values expected = plain_medoid(rows, band);
      ASSERT_EQ(expanded(medoid_of(group.members(), distance).series), expected);
      for (int round = 0; round < kMostAverageRounds; ++round)
        expected = plain_round(rows, expected, band);
      const Values average = expanded(average_of(group, band).view());
      double loss = 0;
      double expected_loss = 0;
      for (const Values& row : rows) {
        loss += std::pow(plain_dtw(row, average, band), 2);
        expected_loss += std::pow(plain_dtw(row, expected, band), 2);
      }
      ASSERT_EQ(average.size(), expected.size());
      EXPECT_NEAR(loss, expected_loss, 1e-8 * (1 + loss));
    });
  });
}

TEST(TablePath, IsABestPathWithChannelsAndBands) {
  on_each_target([] {
    TablePath path;
    for_all(200, [&] {
      Problem problem = pick_channel_problem(pick_symbols(pick(1, 30), 5, 2),
                                             pick_symbols(pick(1, 30), 5, 2), 5, true);
      problem.metric = Metric::squared;
      const auto band = pick_band(4);
      const double sum = problem.reference_sum(band);
      ASSERT_EQ(path.align(problem.stored_a.view(), problem.stored_b.view(), band), sum);
      double along = 0;
      while (const auto step = path.next())
        along += problem.cost()(problem.a[step->i], problem.b[step->j]);
      EXPECT_EQ(along, sum);
    });
  });
}

TEST(Warp, GivesTheMeansAlongThePathOnRunsToo) {
  for_all(200, [] {
    const int run = pick_flag() ? 2 : 400;
    const Values a = pick_values(5, run);
    const Values b = pick_values(5, run);
    const OwnedSeries series = numbers(a);
    const OwnedSeries reference = numbers(b);
    const auto band = pick_band(9);
    const Scoring scoring(series.view(), {Metric::absolute});
    Values sums(b.size());
    Values sizes(b.size());
    Values counts(b.size());
    const std::unique_ptr<Alignment> path =
        dtw_path(scoring, series.view(), reference.view(), band);
    while (const std::optional<PathStep> step = path->next()) {
      sums[step->j] += a[step->i];
      sizes[step->j] += std::abs(a[step->i]);
      ++counts[step->j];
    }
    const Values warped =
        expanded(warp(series.view(), reference.view(), band, Metric::absolute).view());
    ASSERT_EQ(warped.size(), b.size());
    for (std::size_t j = 0; j < b.size(); ++j)
      ASSERT_NEAR(warped[j], sums[j] / counts[j], 1e-12 * sizes[j]);
  });
}

TEST(Clusters, NoSwapGainsAndEveryRowHasItsNearestMedoidInAnyOrder) {
  for_all(150, [] {
    std::vector<Values> rows = pick_rows(pick(1, 24));
    const bool is_sampled = pick(0, 3) == 0;
    ClusterOptions options{.k = pick(1, 4), .seed = static_cast<std::uint64_t>(pick(0, 9))};
    if (is_sampled) options.most_in_full = options.sample_size = 5;
    const auto clustered = [&] {
      const std::vector<OwnedSeries> stored = stored_rows(rows);
      const Group group(stored);
      PreparedDtw distance({}, std::nullopt);
      const Vector<Membership> places = cluster(group.members(), distance, options);
      std::map<Values, std::tuple<int, double, bool>> by_row;
      for (std::size_t row = 0; row < rows.size(); ++row) {
        const Membership place = places[group.member_of(row)];
        by_row[rows[row]] = {place.cluster, place.distance, place.is_medoid};
      }
      return by_row;
    };
    const auto places = clustered();
    std::reverse(rows.begin(), rows.end());
    ASSERT_EQ(clustered(), places);

    std::vector<Values> medoids(std::min<std::size_t>(options.k, places.size()));
    std::vector<int> sizes(medoids.size());
    for (const Values& row : rows) {
      const auto [number, distance, is_medoid] = places.at(row);
      ++sizes.at(number - 1);
      if (is_medoid) medoids[number - 1] = row;
    }
    EXPECT_TRUE(std::is_sorted(sizes.rbegin(), sizes.rend()));
    const auto nearest = [](const Values& row, const std::vector<Values>& among) {
      double least = kInfinity;
      for (const Values& medoid : among) least = std::min(least, plain_dtw(row, medoid));
      return least;
    };
    double loss = 0;
    for (const Values& row : rows) {
      const auto [number, distance, is_medoid] = places.at(row);
      ASSERT_EQ(distance, plain_dtw(row, medoids[number - 1]));
      ASSERT_EQ(distance, nearest(row, medoids));
      loss += distance;
    }
    for (std::size_t swap = 0; !is_sampled && swap < rows.size() * medoids.size(); ++swap) {
      std::vector<Values> others = medoids;
      others[swap % medoids.size()] = rows[swap / medoids.size()];
      double other_loss = 0;
      for (const Values& row : rows) other_loss += nearest(row, others);
      ASSERT_GE(other_loss, loss * (1 - 1e-7));
    }
  });
}

TEST(Clusters, ARoundOfSwapsTakesNoLongerForMoreMedoids) {
  constexpr std::int64_t kPoints = 400;
  Random random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  Values places(kPoints);
  for (double& place : places) place = random_share(random);
  DistanceMatrix matrix{filled(kPoints, 1.0), {}};
  for (const double to : places) {
    for (const double from : places) matrix.cells.push_back(std::abs(to - from));
  }
  for (const std::int64_t k : {2, 40}) {
    Vector<std::int64_t> medoids = spread_medoids(matrix, k, random);
    swap_medoids(matrix, medoids);
    EXPECT_LT(work_of([&] { swap_medoids(matrix, medoids); }), 1.2 * kPoints * kPoints);
  }
}

TEST(Clusters, WorkGrowsWithTheRowsOnceTheyAreSampled) {
  const auto work = [](int count) {
    std::vector<OwnedSeries> rows;
    rows.reserve(count);
    for (int row = 0; row < count; ++row) rows.push_back(numbers({row % 7 * 10.0, row * 0.001}));
    PreparedDtw distance({}, std::nullopt);
    const Group group(rows);
    return work_of([&] {
      cluster(group.members(), distance, {.k = 3, .most_in_full = 40, .sample_size = 20});
    });
  };
  EXPECT_LT(work(5000), 10.5 * work(500));
}

TEST(Groups, SurviveFaults) {
  const std::vector<OwnedSeries> rows{parsed("[1,2]"), parsed("[1,4,2]"), parsed("[0*900,3*900]")};
  survives_faults([&] {
    const Group group(rows);
    PreparedDtw distance({}, std::nullopt);
    return cluster(group.members(), distance, {.k = 2})[1].distance +
           average_of(Group(std::span(rows).first(2)), std::nullopt).view().entry_value(1);
  });
}

}  // namespace
}  // namespace timewarp::testing
