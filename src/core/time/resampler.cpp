#include "core/time/resampler.hpp"

#include <cassert>
#include <cmath>

namespace timewarp {

void Resampler::open(Period period, std::int64_t step, SeriesBuilder& out) {
  assert(step > 0 && period.start <= period.end && !instant_);

  period_ = period;
  slots_ = {period.start, step};
  slot_count_ = slots_.count_until(period.end);
  out_ = &out;
  emitted_ = 0;
  slot_ = -1;
  slot_end_ = period.start;
}

void Resampler::add(const Reading& reading) {
  assert(!instant_ || reading.time >= instant_->time);
  assert(reading.label.empty() || fill_ == Fill::hold);

  if (instant_ && reading.time != instant_->time) end_instant();
  if (reading.time >= slot_end_) {
    end_slot();
    const bool is_after = reading.time >= period_.end;
    slot_ = is_after ? slot_count_ : slots_.index_of(reading.time);
    slot_end_ =
        is_after ? kAfterAll : std::min(slots_.start_of(__int128_t{slot_} + 1), period_.end);
  }
  if (!instant_) instant_.emplace().time = reading.time;
  if (reading.label.empty()) {
    instant_mean_.add(reading.number);
    slot_mean_.add(reading.number);
  } else if (reading.label > std::string_view(instant_->label)) {
    instant_->label = reading.label;
  }
  tick(8 + std::ssize(reading.label) / 8);
}

void Resampler::close() {
  close_at_last_reading();
  fill_until(slot_count_, previous_.value(), previous_.value());
}

void Resampler::close_at_last_reading() {
  end_instant();
  end_slot();
}

// The empty slots before an instant wait until now, because they may need its mean.
void Resampler::end_instant() {
  if (!instant_) return;
  if (!instant_mean_.empty()) instant_->number = instant_mean_.value();
  instant_mean_.clear();
  fill_until(slot_, previous_ ? *previous_ : *instant_, *instant_);
  previous_ = std::move(instant_);
  instant_.reset();
}

void Resampler::end_slot() {
  if (slot_ == emitted_ && slot_ < slot_count_) {
    emit(slot_mean_.empty() ? previous_.value() : Level{0, slot_mean_.value(), {}}, 1);
  }
  slot_mean_.clear();
}

void Resampler::fill_until(std::int64_t slot, const Level& before, const Level& after) {
  if (slot <= emitted_) return;
  if (fill_ == Fill::linear && before.number != after.number) {
    interpolate_until(slot, before, after);
  } else if (fill_ == Fill::zero) {
    emit(Level(), slot - emitted_);
  } else {
    emit(before, slot - emitted_);
  }
}

void Resampler::interpolate_until(std::int64_t slot, const Level& before, const Level& after) {
  const auto since_before = [&](Time time) {
    return static_cast<double>(__int128_t{time} - before.time);
  };
  const auto value_at = [&](std::int64_t index) {
    tick(8);
    return std::lerp(before.number, after.number,
                     since_before(slots_.start_of(index)) / since_before(after.time));
  };
  // A slope too gentle for float8 makes runs. The values are monotonic, so a run's end is found by
  // doubling and halving.
  while (emitted_ < slot) {
    const double value = value_at(emitted_);
    std::int64_t length = 1;
    std::int64_t leap = 1;
    const auto take_leap = [&] {
      const bool stays =
          leap <= slot - emitted_ - length && value_at(emitted_ + length + leap - 1) == value;
      if (stays) length += leap;
      return stays;
    };
    while (length <= kMaxLength && take_leap()) leap *= 2;
    for (leap /= 2; leap > 0; leap /= 2) take_leap();
    emit({0, value, {}}, length);
  }
}

void Resampler::emit(const Level& level, std::int64_t slots) {
  if (level.label.empty()) {
    out_->add_number(level.number, slots);
  } else {
    out_->add_label(level.label, slots);
  }
  emitted_ += slots;
}

}  // namespace timewarp
