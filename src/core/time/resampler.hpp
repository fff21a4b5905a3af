// Turns readings, in order of time, into one element a slot.
//
// A slot with readings has their mean, or the last label. A slot without is filled from its
// neighbours: the latest instant before it and the first after it, each pooled like a slot. The
// order of the readings within an instant does not matter. Time is O(readings + runs), and memory
// O(channels).
#pragma once

#include <optional>
#include <string_view>

#include "core/series/builder.hpp"
#include "core/time/exact_mean.hpp"
#include "core/time/slots.hpp"

namespace timewarp {

// Finite numbers, one for each channel, or else a label, which is never empty.
struct Reading {
  Time time;
  std::span<const double> numbers = {};
  std::string_view label = {};
};

enum class Fill : std::uint8_t { hold, linear, zero };

class Resampler {
 public:
  // Labels can only be held.
  explicit Resampler(Fill fill = Fill::hold) : fill_(fill) {}

  // Starts on the slots of `period`, the last of which may be cut short. Readings outside it serve
  // as neighbours, and so does the last reading that came before this call.
  void open(Period period, std::int64_t step, SeriesBuilder& out);
  // All readings have the same number of channels.
  void add(const Reading& reading);
  // Fills the rest of the period. There must have been a reading.
  void close();
  // Ends with the last slot that has a reading.
  void close_at_last_reading();

 private:
  // What the readings of one instant come to.
  struct Level {
    Time time = 0;
    Vector<double> numbers;
    String label;
  };

  // The mean of each channel.
  struct Means {
    void add(std::span<const double> numbers);
    // Gives nothing if there was no number, and starts afresh.
    void take(Vector<double>& means);

    Vector<ExactMean> channels;
  };

  void end_instant();
  void end_slot();
  void fill_until(std::int64_t slot, const Level& before, const Level& after);
  void interpolate_until(std::int64_t slot, const Level& before, const Level& after);
  void emit(const Level& level, std::int64_t slots);

  Fill fill_;
  Period period_{};
  Slots slots_{};
  std::int64_t slot_count_ = 0;
  SeriesBuilder* out_ = nullptr;
  std::int64_t emitted_ = 0;

  // Levels are reused, so that a reading allocates nothing.
  Level previous_;  // the last instant that has ended
  Level instant_;   // the one that is being read
  Level made_;      // for a slot
  bool has_previous_ = false;
  bool has_instant_ = false;
  Means instant_means_;
  // The slot of `instant_`: -1 before the period, and slot_count_ after it.
  std::int64_t slot_ = -1;
  Time slot_end_ = kBeforeAll;
  Means slot_means_;
};

}  // namespace timewarp
