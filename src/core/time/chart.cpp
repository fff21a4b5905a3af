#include "core/time/chart.hpp"

#include <string>

#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

std::int64_t points_of_all_runs(const Series& series) {
  if (series.length() < 2) return series.length();
  const std::int64_t last = series.entry_count() - 1;
  const bool ends_in_a_run_of_one =
      series.entry_length(last) == 1 && series.entry_value(last) != series.entry_value(last - 1);
  return series.run_count() + (ends_in_a_run_of_one ? 0 : 1);
}

}  // namespace

Chart::Chart(const Series& series, std::optional<std::int64_t> max_points, int channel)
    : reader_(series), channel_(channel), length_(series.length()) {
  if (!max_points) return;
  if (*max_points < 2) {
    throw Error(ErrorCode::bad_argument,
                "max_points must be at least 2, not " + std::to_string(*max_points));
  }
  if (points_of_all_runs(series) <= *max_points) return;
  keeps_ends_ = *max_points >= 4;
  stretches_ = keeps_ends_ ? (*max_points - 2) / 2 : 1;
}

std::optional<ChartPoint> Chart::next() {
  while (ready_.empty()) {
    if (position_ == length_) return std::nullopt;
    if (stretches_ == 0) {
      read_run();
    } else {
      read_stretch();
    }
    if (position_ == length_ && keeps_ends_) offer({length_ - 1, rest_.value});
  }
  const ChartPoint point = ready_.front();
  ready_.erase(ready_.begin());
  return point;
}

Run Chart::next_run() {
  const Run run = reader_.next_run().value();
  return {reader_.series().number_of(run.value, channel_), run.length};
}

void Chart::read_run() {
  rest_ = next_run();
  offer({position_, rest_.value});
  position_ += rest_.length;
}

void Chart::read_stretch() {
  const auto end = static_cast<std::int64_t>(__int128_t{length_} * ++stretches_read_ / stretches_);
  std::optional<ChartPoint> least;
  std::optional<ChartPoint> greatest;
  while (position_ < end) {
    if (rest_.length == 0) rest_ = next_run();
    const ChartPoint point{position_, rest_.value};
    if (position_ == 0 && keeps_ends_) offer(point);
    if (!least || point.element < least->element) least = point;
    if (!greatest || point.element > greatest->element) greatest = point;
    const std::int64_t taken = std::min(rest_.length, end - position_);
    rest_.length -= taken;
    position_ += taken;
    tick();
  }
  if (least.value().slot > greatest.value().slot) std::swap(least, greatest);
  offer(least.value());
  offer(greatest.value());
}

// Where points are few, one that changes nothing is left out, unless it shows where the series
// ends.
void Chart::offer(ChartPoint point) {
  if (last_offered_) {
    const bool is_spare =
        stretches_ > 0 && point.element == last_offered_->element && point.slot != length_ - 1;
    if (is_spare || point.slot == last_offered_->slot) return;
  }
  ready_.push_back(point);
  last_offered_ = point;
}

}  // namespace timewarp
