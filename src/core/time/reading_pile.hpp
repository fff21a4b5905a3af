// Readings in any order, kept until they can be sorted and resampled: the state of rle_resample.
#pragma once

#include "core/time/resampler.hpp"

namespace timewarp {

struct ResampleOptions {
  std::int64_t step = 1;
  // Without it the slots run from the first reading to the last.
  std::optional<Period> during;
  Fill fill = Fill::hold;

  bool operator==(const ResampleOptions&) const = default;
};

class ReadingPile {
 public:
  // Raises bad_argument if `options` differ from those of an earlier call.
  void agree_on(const ResampleOptions& options);
  void add_number(Time time, double number) { add_numbers(time, {&number, 1}); }
  void add_numbers(Time time, std::span<const double> channels);
  void add_label(Time time, std::string_view label);

  [[nodiscard]] bool empty() const {
    return before_.entries.empty() && inside_.entries.empty() && after_.entries.empty();
  }
  // It takes no memory, and more readings may be added afterwards.
  void sort();
  // Only after sort().
  void resample(SeriesBuilder& out) const;

 private:
  // `value` is a number, or else an index into labels_, or into the list's `vectors`.
  struct Entry {
    Time time;
    double value;
  };

  struct List {
    Vector<Entry> entries;
    Vector<double> vectors;
  };

  // Where a reading of this time belongs, or null if it cannot matter.
  List* list_for(Time time);
  [[nodiscard]] Reading reading_of(const List& list, const Entry& entry) const;

  std::optional<ResampleOptions> options_;
  Period covered_{kBeforeAll, kAfterAll};  // `during`, up to the end of its last slot
  ElementType type_;
  List inside_;
  List before_;  // only the nearest instant on each side is kept
  List after_;
  std::map<String, std::int64_t, std::less<>, Allocator<std::pair<const String, std::int64_t>>>
      label_ids_;
  Vector<std::string_view> labels_;
};

}  // namespace timewarp
