#include "core/dtw/bounds/run_bound.hpp"

#include <cassert>
#include <functional>

namespace timewarp {
namespace {

// The extreme of a sliding window. It keeps each symbol that no later one beats or equals.
template <typename Beats>
class SlidingExtreme {
 public:
  struct Candidate {
    double symbol;
    std::int64_t leaves;  // the first column that no longer meets it
  };

  explicit SlidingExtreme(std::size_t most) { entries_.reserve(most); }

  void add(Candidate entry) {
    while (entries_.size() > front_ && !Beats()(entries_.back().symbol, entry.symbol)) {
      entries_.pop_back();
      tick();
    }
    entries_.push_back(entry);
  }

  Candidate at(std::int64_t column) {
    while (entries_[front_].leaves <= column) ++front_;
    return entries_[front_];
  }

 private:
  Vector<Candidate> entries_;
  std::size_t front_ = 0;
};

}  // namespace

double run_envelope_bound(const GapCost& cost, std::span<const Run> rows,
                          std::span<const Run> columns, Band band) {
  assert(!rows.empty() && !columns.empty() && band.contains(0));

  SlidingExtreme<std::less<>> lower(rows.size());
  SlidingExtreme<std::greater<>> upper(rows.size());
  auto next = rows.begin();
  std::int64_t row = 0;  // where `next` starts
  std::int64_t column = 0;
  double sum = 0;
  for (const Run& run : columns) {
    for (const std::int64_t end = column + run.length; column < end;) {
      for (; next != rows.end() && row + band.low <= column; ++next) {
        row += next->length;
        lower.add({next->value, row + band.high});
        upper.add({next->value, row + band.high});
        tick();
      }
      const auto lowest = lower.at(column);
      const auto highest = upper.at(column);
      const std::int64_t enters = next == rows.end() ? end : row + band.low;
      const std::int64_t stop = std::min({end, enters, lowest.leaves, highest.leaves});
      sum += static_cast<double>(stop - column) * cost(run.value, lowest.symbol, highest.symbol);
      column = stop;
      tick();
    }
  }
  return rounding::below_any_path(sum, row + column);
}

}  // namespace timewarp
