#include "core/time/resampler.hpp"

#include <cassert>
#include <cmath>
#include <utility>

namespace timewarp {

void Resampler::Means::add(std::span<const double> numbers) {
  assert(channels.empty() || channels.size() == numbers.size());

  channels.resize(numbers.size());
  for (std::size_t channel = 0; channel < numbers.size(); ++channel)
    channels[channel].add(numbers[channel]);
}

void Resampler::Means::take(Vector<double>& means) {
  means.clear();
  for (ExactMean& mean : channels) {
    if (!mean.empty()) means.push_back(mean.value());
    mean.clear();
  }
}

void Resampler::open(Period period, std::int64_t step, SeriesBuilder& out) {
  assert(step > 0 && period.start <= period.end && !has_instant_);

  period_ = period;
  slots_ = {period.start, step};
  slot_count_ = slots_.count_until(period.end);
  out_ = &out;
  emitted_ = 0;
  slot_ = -1;
  slot_end_ = period.start;
}

void Resampler::add(const Reading& reading) {
  assert(!has_instant_ || reading.time >= instant_.time);
  assert(reading.label.empty() || fill_ == Fill::hold);

  if (has_instant_ && reading.time != instant_.time) end_instant();
  if (reading.time >= slot_end_) {
    end_slot();
    const bool is_after = reading.time >= period_.end;
    slot_ = is_after ? slot_count_ : slots_.index_of(reading.time);
    slot_end_ =
        is_after ? kAfterAll : std::min(slots_.start_of(__int128_t{slot_} + 1), period_.end);
  }
  if (!std::exchange(has_instant_, true)) instant_.label.clear();
  instant_.time = reading.time;
  instant_means_.add(reading.numbers);
  slot_means_.add(reading.numbers);
  if (reading.label > std::string_view(instant_.label)) instant_.label = reading.label;
  tick(8 + 8 * std::ssize(reading.numbers) + std::ssize(reading.label) / 8);
}

void Resampler::close() {
  close_at_last_reading();
  assert(has_previous_);
  fill_until(slot_count_, previous_, previous_);
}

void Resampler::close_at_last_reading() {
  end_instant();
  end_slot();
}

// The empty slots before an instant wait until now, because they may need its mean.
void Resampler::end_instant() {
  if (!std::exchange(has_instant_, false)) return;
  instant_means_.take(instant_.numbers);
  fill_until(slot_, has_previous_ ? previous_ : instant_, instant_);
  std::swap(previous_, instant_);
  has_previous_ = true;
}

void Resampler::end_slot() {
  slot_means_.take(made_.numbers);
  if (slot_ == emitted_ && slot_ < slot_count_) emit(made_.numbers.empty() ? previous_ : made_, 1);
}

void Resampler::fill_until(std::int64_t slot, const Level& before, const Level& after) {
  if (slot <= emitted_) return;
  if (fill_ == Fill::linear && before.numbers != after.numbers) {
    interpolate_until(slot, before, after);
  } else if (fill_ == Fill::zero) {
    made_.numbers.assign(before.numbers.size(), 0);
    emit(made_, slot - emitted_);
  } else {
    emit(before, slot - emitted_);
  }
}

void Resampler::interpolate_until(std::int64_t slot, const Level& before, const Level& after) {
  const auto since_before = [&](Time time) {
    return static_cast<double>(__int128_t{time} - before.time);
  };
  Vector<double> later;
  const auto values_at = [&](std::int64_t index, Vector<double>& values) -> const Vector<double>& {
    const double share = since_before(slots_.start_of(index)) / since_before(after.time);
    values.resize(before.numbers.size());
    for (std::size_t channel = 0; channel < values.size(); ++channel, tick(8)) {
      values[channel] = std::lerp(before.numbers[channel], after.numbers[channel], share);
    }
    return values;
  };
  // A slope too gentle for float8 makes runs. The values are monotonic, so a run's end is found by
  // doubling and halving.
  while (emitted_ < slot) {
    values_at(emitted_, made_.numbers);
    std::int64_t length = 1;
    std::int64_t leap = 1;
    const auto take_leap = [&] {
      const bool stays = leap <= slot - emitted_ - length &&
                         values_at(emitted_ + length + leap - 1, later) == made_.numbers;
      if (stays) length += leap;
      return stays;
    };
    while (length <= kMaxLength && take_leap()) leap *= 2;
    for (leap /= 2; leap > 0; leap /= 2) take_leap();
    emit(made_, length);
  }
}

void Resampler::emit(const Level& level, std::int64_t slots) {
  if (level.label.empty()) {
    out_->add_vector(level.numbers, slots);
  } else {
    out_->add_label(level.label, slots);
  }
  emitted_ += slots;
}

}  // namespace timewarp
