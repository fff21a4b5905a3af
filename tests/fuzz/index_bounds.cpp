// Guided by: index/sketch.cpp index/mean_bounds.cpp index/lane_bounds.cpp index/index_search.cpp
//
// Whatever the numbers, a search must give every row within its radius.
#include <fuzzer/FuzzedDataProvider.h>

#include <cmath>

#include "../unit/support/shelf.hpp"
#include "core/dtw/distance.hpp"
#include "fuzzing.hpp"

namespace {

using namespace timewarp;

// Zero, or of any size that a float8 has.
double take_size(FuzzedDataProvider& bytes) {
  const double mantissa = bytes.ConsumeIntegral<std::int8_t>();
  const int reach = bytes.ConsumeBool() ? 1000 : 70;
  return std::ldexp(mantissa, bytes.ConsumeIntegralInRange(-reach - 70, reach));
}

OwnedSeries take_series(FuzzedDataProvider& bytes, int channels, double level, double step) {
  constexpr std::int64_t kLengths[] = {1, 1, 1, 1, 1, 2, 9, 300};
  SeriesBuilder builder;
  std::vector<double> element(channels);
  for (int runs = bytes.ConsumeIntegralInRange(1, 40); runs > 0; --runs) {
    const int bits = bytes.ConsumeIntegral<std::uint8_t>();
    for (double& number : element)
      number = bits >= 248 ? take_size(bytes) : level + step * bytes.ConsumeIntegral<std::int8_t>();
    builder.add_vector(element, kLengths[runs < 4 ? bits & 7 : 0]);
  }
  return OwnedSeries(builder);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzzing::run(data, size, [&](std::string_view /*input*/) {
    FuzzedDataProvider bytes(data, size);
    const int channels = bytes.ConsumeBool() ? 1 : bytes.ConsumeIntegralInRange(2, 9);
    const auto metric = static_cast<Metric>(bytes.ConsumeIntegralInRange(0, 2));
    std::optional<std::int64_t> band;
    if (bytes.ConsumeBool()) band = bytes.ConsumeIntegralInRange(0, 20);
    const double level = take_size(bytes);
    const double step = take_size(bytes);
    const OwnedSeries query = take_series(bytes, channels, level, step);
    const Scoring scoring(query.view(), {metric});

    testing::Shelf shelf;
    std::vector<double> distances;
    DenseScratch scratch;
    do {
      const OwnedSeries row = take_series(bytes, channels, level, step);
      distances.push_back(dtw_distance(scoring, query.view(), row.view(), {band}, scratch));
      shelf.add(row.view());
    } while (bytes.remaining_bytes() > 0 && distances.size() < 8);

    for (std::size_t row = 0; row < distances.size(); ++row) {
      shelf.rewind();
      IndexCounts counts;
      IndexSearch search({query.view(), band, metric}, shelf, counts);
      bool is_given = false;
      while (const auto found = search.next(distances[row])) is_given |= found->page() == row;
      fuzzing::require(is_given);
    }
  });
}
