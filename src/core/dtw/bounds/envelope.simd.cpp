#include "core/dtw/bounds/envelope.hpp"

#include <algorithm>
#include <cassert>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/dtw/bounds/envelope.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/costs/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {
namespace {

// Calls `step` for each vector that starts in [begin, end).
template <typename Step>
HWY_INLINE void for_each_vector(std::int64_t begin, std::int64_t end, Step step) {
  while (begin < end) {
    const std::int64_t stop = std::min(end, begin + kPollInterval);
    tick(stop - begin);
    for (; begin < stop; begin += kLanes) step(begin);
  }
}

// May write up to a vector past `end`.
HWY_INLINE void fill_range(double* lower, double* upper, std::int64_t begin, std::int64_t end,
                           double lowest, double highest) {
  for_each_vector(begin, end, [=](std::int64_t at) HWY_ATTR {
    hn::StoreU(broadcast(lowest), kDoubles, lower + at);
    hn::StoreU(broadcast(highest), kDoubles, upper + at);
  });
}

HWY_INLINE void fill_with_whole_range(std::span<const double> rows, std::int64_t columns,
                                      double* lower, double* upper) {
  const std::int64_t whole = std::ssize(rows) / kLanes * kLanes;
  Vec low = broadcast(rows[0]);
  Vec high = low;
  for_each_vector(0, whole, [&](std::int64_t at) HWY_ATTR {
    low = hn::Min(low, hn::LoadU(kDoubles, rows.data() + at));
    high = hn::Max(high, hn::LoadU(kDoubles, rows.data() + at));
  });
  for (const double symbol : rows.subspan(whole)) {
    low = hn::Min(low, broadcast(symbol));
    high = hn::Max(high, broadcast(symbol));
  }
  fill_range(lower, upper, 0, columns, hn::GetLane(hn::MinOfLanes(kDoubles, low)),
             hn::GetLane(hn::MaxOfLanes(kDoubles, high)));
}

}  // namespace

void build_envelope(std::span<const double> rows, Band band, std::int64_t columns,
                    Vector<double>& lower_space, Vector<double>& upper_space) {
  const std::int64_t m = std::ssize(rows);
  const bool open = band.width() == m + columns - 1;
  const std::int64_t size = open ? columns : columns + band.width() - 1;
  for (Vector<double>* space : {&lower_space, &upper_space}) {
    if (std::ssize(*space) < size + kLanes) refill(*space, size + kLanes, 0.0);
  }
  double* const lower = lower_space.data();
  double* const upper = upper_space.data();
  if (open) return fill_with_whole_range(rows, columns, lower, upper);

  // Entry t starts as row t - band.high. Repeating the end rows changes no window's range.
  fill_range(lower, upper, 0, band.high, rows.front(), rows.front());
  for (std::int64_t at = 0; at < m; at += kPollInterval) {
    const std::int64_t count = std::min(m - at, kPollInterval);
    std::copy_n(rows.data() + at, count, lower + band.high + at);
    std::copy_n(rows.data() + at, count, upper + band.high + at);
    tick(count);
  }
  fill_range(lower, upper, band.high + m, size, rows.back(), rows.back());

  for (std::int64_t covered = 1; covered < band.width();) {
    const std::int64_t ahead = std::min(covered, band.width() - covered);
    covered += ahead;
    for_each_vector(0, size - covered + 1, [=](std::int64_t at) HWY_ATTR {
      hn::StoreU(hn::Min(hn::LoadU(kDoubles, lower + at), hn::LoadU(kDoubles, lower + at + ahead)),
                 kDoubles, lower + at);
      hn::StoreU(hn::Max(hn::LoadU(kDoubles, upper + at), hn::LoadU(kDoubles, upper + at + ahead)),
                 kDoubles, upper + at);
    });
  }
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(build_envelope);

void Envelope::build(std::span<const double> rows, Band band, std::int64_t columns) {
  assert(!rows.empty() && columns > 0);
  assert(band.low > -std::ssize(rows) && band.high < columns);
  assert(band.contains(0) && band.contains(columns - std::ssize(rows)));

  columns_ = 0;
  HWY_DYNAMIC_DISPATCH(build_envelope)(rows, band, columns, lower_, upper_);
  rows_ = std::ssize(rows);
  columns_ = columns;
}

}  // namespace timewarp
#endif
