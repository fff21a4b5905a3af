#include "core/series/transforms.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/runtime/error.hpp"
#include "core/series/channels.hpp"
#include "core/series/normalization.hpp"
#include "core/series/operations.hpp"

namespace timewarp {
namespace {

constexpr double kExactIntegers = 0x1p53;

template <typename Map>
void map_runs(const Series& series, SeriesBuilder& out, Map map) {
  out.reserve(series.run_count());
  for_each_run(series, [&](const Run& run) { out.add_number(map(run.value), run.length); });
}

// For a short series in which no neighbours are equal.
void znormalize_distinct(std::span<const double> numbers, SeriesBuilder& out) {
  const Normalization normalize(std::ssize(numbers), [&](auto visit) {
    for (const double number : numbers) visit(Run{number, 1});
  });
  out.reserve(std::ssize(numbers));
  std::array<double, 256> some;
  for (std::size_t start = 0; start < numbers.size(); start += some.size()) {
    const std::size_t count = std::min(some.size(), numbers.size() - start);
    std::transform(&numbers[start], &numbers[start] + count, some.begin(), normalize);
    out.add_numbers({some.data(), count});
  }
}

// A step as numerator / 10^n where it is a short decimal, so that 3 steps of 0.1 make 0.3.
struct Fraction {
  double numerator;
  double denominator;
};

Fraction as_decimal(double step) {
  double power = 1;
  for (int digits = 0; digits <= 15; ++digits, power *= 10) {
    const double numerator = std::nearbyint(step * power);
    if (numerator / power == step) return {numerator, power};
  }
  return {step, 1};
}

}  // namespace

void znormalize(const Series& series, SeriesBuilder& out) {
  if (series.kind() == Kind::channels) return map_channels(series, out, znormalize);
  require_kind(series, Kind::numbers, "rle_znorm");
  if (series.empty()) return;
  if (series.length() == series.run_count() && series.length() <= kPollInterval)
    return znormalize_distinct(series.entry_numbers(), out);
  map_runs(series, out,
           Normalization(series.length(), [&](auto visit) { for_each_run(series, visit); }));
}

void differentiate(const Series& series, SeriesBuilder& out) {
  if (series.kind() == Kind::channels) return map_channels(series, out, differentiate);
  require_kind(series, Kind::numbers, "rle_derivative");
  double before = 0;
  double middle = 0;
  std::int64_t seen = 0;
  for_each_run(series, [&](const Run& run) {
    // From a run's third element on, all three are equal.
    const std::int64_t entering = std::min<std::int64_t>(run.length, 2);
    for (std::int64_t step = 0; step < entering; ++step) {
      const double slope = ((middle - before) + (run.value - before) / 2) / 2;
      if (++seen >= 3) {
        if (!std::isfinite(slope))
          throw Error(ErrorCode::out_of_range, "the derivative overflows float8");
        out.add_number(slope);
      }
      before = std::exchange(middle, run.value);
    }
    out.add_number(0, run.length - entering);
  });
}

void quantize(const Series& series, double step, SeriesBuilder& out) {
  if (!std::isfinite(step) || step <= 0) {
    throw Error(ErrorCode::bad_argument,
                "step must be finite and above 0, not " + describe_number(step));
  }
  if (series.kind() == Kind::channels) {
    return map_channels(series, out, [&](const Series& channel, SeriesBuilder& result) {
      quantize(channel, step, result);
    });
  }
  require_kind(series, Kind::numbers, "rle_quantize");
  const Fraction decimal = as_decimal(step);
  map_runs(series, out, [&](double value) {
    const double steps = std::nearbyint(value / step);
    if (std::abs(steps) >= kExactIntegers) return value;
    const double numerator = steps * decimal.numerator;
    const double multiple =
        std::abs(numerator) < kExactIntegers ? numerator / decimal.denominator : steps * step;
    if (std::isinf(multiple)) {
      throw Error(ErrorCode::out_of_range, "the nearest multiple of step overflows float8");
    }
    return multiple;
  });
}

}  // namespace timewarp
