#include "core/time/reading_pile.hpp"

#include <utility>

#include "core/runtime/error.hpp"

namespace timewarp {

void ReadingPile::agree_on(const ResampleOptions& options) {
  if (options_ == options) return;
  if (options_) {
    throw Error(ErrorCode::bad_argument,
                "step, during and fill must be the same in all rows of a group");
  }
  options_ = options;
  if (options.during) {
    const Slots slots{options.during->start, options.step};
    covered_ = {slots.start, slots.start_of(slots.count_until(options.during->end))};
  }
}

ReadingPile::List* ReadingPile::list_for(Time time) {
  if (time == kBeforeAll || time == kAfterAll) {
    throw Error(ErrorCode::bad_argument, "the time of a reading cannot be infinite");
  }
  if (time >= covered_.start && time < covered_.end) return &inside_;
  const bool is_before = time < covered_.start;
  List& side = is_before ? before_ : after_;
  if (!side.entries.empty() && time != side.entries[0].time) {
    const bool is_nearer = is_before == (time > side.entries[0].time);
    if (!is_nearer) return nullptr;
    side.entries.clear();
    side.vectors.clear();
  }
  return &side;
}

void ReadingPile::add_numbers(Time time, std::span<const double> channels) {
  require_element(channels);
  const ElementType type{channels.size() == 1 ? Kind::numbers : Kind::channels,
                         static_cast<int>(channels.size())};
  require_same_type(std::exchange(type_, type), type);
  List* const list = list_for(time);
  if (list == nullptr) return;
  if (type.kind == Kind::numbers) return list->entries.push_back({time, channels[0]});
  list->entries.push_back({time, static_cast<double>(list->vectors.size())});
  list->vectors.insert(list->vectors.end(), channels.begin(), channels.end());
}

void ReadingPile::add_label(Time time, std::string_view label) {
  require_element(label);
  if (options_.value().fill != Fill::hold) {
    throw Error(ErrorCode::bad_argument, "labels can only be filled by hold");
  }
  type_ = {Kind::labels};
  List* const list = list_for(time);
  if (list == nullptr) return;
  auto known = label_ids_.find(label);
  if (known == label_ids_.end()) {
    known = label_ids_.emplace(label, std::ssize(labels_)).first;
    labels_.push_back(known->first);
  }
  list->entries.push_back({time, static_cast<double>(known->second)});
}

void ReadingPile::sort() {
  const auto earlier = [](const Entry& a, const Entry& b) {
    tick();
    return a.time < b.time;
  };
  if (!std::is_sorted(inside_.entries.begin(), inside_.entries.end(), earlier)) {
    std::sort(inside_.entries.begin(), inside_.entries.end(), earlier);
  }
}

Reading ReadingPile::reading_of(const List& list, const Entry& entry) const {
  if (type_.kind == Kind::numbers) return {entry.time, {&entry.value, 1}};
  const auto index = static_cast<std::size_t>(entry.value);
  if (type_.kind == Kind::labels) return {entry.time, {}, labels_[index]};
  return {entry.time, std::span(list.vectors).subspan(index, type_.channels)};
}

void ReadingPile::resample(SeriesBuilder& out) const {
  assert(!empty());

  const ResampleOptions& options = options_.value();
  Resampler resampler(options.fill);
  resampler.open(options.during
                     ? covered_
                     : Period{inside_.entries.front().time, inside_.entries.back().time + 1},
                 options.step, out);
  for (const List* list : {&before_, &inside_, &after_}) {
    for (const Entry& entry : list->entries) resampler.add(reading_of(*list, entry));
  }
  resampler.close();
}

}  // namespace timewarp
