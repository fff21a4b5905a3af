#include "core/groups/average.hpp"

#include "core/costs/rounding.hpp"
#include "core/dtw/dense/table_path.hpp"
#include "core/groups/matched_means.hpp"
#include "core/groups/medoid.hpp"
#include "core/nearest/prepared_dtw.hpp"
#include "core/series/operations.hpp"

namespace timewarp {
namespace {

Series start_of(std::span<const Member> members, std::optional<std::int64_t> band) {
  PreparedDtw distance({}, band);
  if (std::ssize(members) <= kMostComparedInFull) return medoid_of(members, distance).series;
  Random random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): the result depends on the values alone
  return medoid_of(sample_of(members, kSampleSize, 1, random), distance).series;
}

}  // namespace

OwnedSeries average_of(const Group& group, std::optional<std::int64_t> band) {
  require_band(band);
  std::span<const Member> members = group.members();
  if (!members.empty() && members[0].series.empty()) members = members.subspan(1);
  if (members.empty()) return {};
  require_numbers(members[0].series, "dtw_average",
                  "dtw_medoid() gives the most typical series of labels.");

  OwnedSeries average(start_of(members, band));
  const Scoring scoring(members[0].series, {Metric::squared});
  MatchedMeans means(average.view().channels());
  TablePath table;
  double last_loss = kInfinity;
  for (int round = 0; round < kMostAverageRounds; ++round) {
    const Series reference = average.view();
    double loss = 0;
    for (const auto& [series, weight, index] : members) {
      if (TablePath::suits(series, reference, band)) {
        loss += weight * table.align(series, reference, band);
        means.add(series, table, weight);
      } else {
        loss += weight * means.add(series, *dtw_path(scoring, series, reference, band), weight);
      }
    }
    if (loss == 0 || loss * rounding::kBetweenMethods >= last_loss) break;
    last_loss = loss;
    average = means.take_means();
  }
  return average;
}

OwnedSeries warp(const Series& series, const Series& reference, std::optional<std::int64_t> band,
                 std::optional<Metric> metric) {
  require_band(band);
  require_numbers(series, "dtw_warp", "dtw_path() gives the pairs that are matched.");
  require_numbers(reference, "dtw_warp", "dtw_path() gives the pairs that are matched.");
  if (series.empty() || reference.empty()) return {};
  const Scoring scoring(series, {metric});
  MatchedMeans means(series.channels());
  means.add(series, *dtw_path(scoring, series, reference, band), 1);
  return means.take_means();
}

}  // namespace timewarp
