// Lists of runs that have been read out of a series: of elements, of symbols or of letters.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/runtime/memory.hpp"
#include "core/series/series.hpp"

namespace timewarp {

template <typename AnyRun>
std::int64_t total_length(std::span<const AnyRun> runs) {
  std::int64_t length = 0;
  for (const AnyRun& run : runs) {
    length += run.length;
    tick();
  }
  return length;
}

// Makes `out` hold `run.*value` once for each element of each run.
template <typename AnyRun, typename Value>
void expand_runs(std::span<const AnyRun> runs, Value AnyRun::*value, Vector<Value>& out) {
  const std::int64_t length = total_length(runs);
  if (std::ssize(out) != length) refill(out, length, Value{});
  auto next = out.begin();
  for (const AnyRun& run : runs) {
    for (std::int64_t left = run.length; left > 0; left -= kPollInterval) {
      next = std::fill_n(next, std::min(left, kPollInterval), run.*value);
      tick(std::min(left, kPollInterval));
    }
  }
}

inline void expand_runs(std::span<const Run> runs, Vector<double>& out) {
  expand_runs(runs, &Run::value, out);
}

// Makes `out` hold the maximal runs of `elements`.
inline void collect_runs(std::span<const double> elements, Vector<Run>& out) {
  out.clear();
  for (const double element : elements) {
    if (out.empty() || out.back().value != element) out.push_back({element, 0});
    ++out.back().length;
    tick();
  }
}

// Where each run starts, and then where the last one ends.
inline Vector<std::int64_t> starts_of(std::span<const Run> runs) {
  Vector<std::int64_t> starts;
  starts.reserve(runs.size() + 1);
  starts.push_back(0);
  for (const Run& run : runs) {
    starts.push_back(starts.back() + run.length);
    tick();
  }
  return starts;
}

}  // namespace timewarp
