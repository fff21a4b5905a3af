#include "core/time/reading_pile.hpp"

#include <cmath>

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

Vector<ReadingPile::Entry>* ReadingPile::list_for(Time time) {
  if (time == kBeforeAll || time == kAfterAll) {
    throw Error(ErrorCode::bad_argument, "the time of a reading cannot be infinite");
  }
  if (time >= covered_.start && time < covered_.end) return &inside_;
  const bool is_before = time < covered_.start;
  Vector<Entry>& side = is_before ? before_ : after_;
  if (!side.empty() && time != side[0].time) {
    const bool is_nearer = is_before ? time > side[0].time : time < side[0].time;
    if (!is_nearer) return nullptr;
    side.clear();
  }
  return &side;
}

void ReadingPile::add_number(Time time, double number) {
  require_element(number);
  if (Vector<Entry>* const list = list_for(time)) list->push_back({time, number});
}

void ReadingPile::add_label(Time time, std::string_view label) {
  require_element(label);
  if (options_.value().fill != Fill::hold) {
    throw Error(ErrorCode::bad_argument, "labels can only be filled by hold");
  }
  Vector<Entry>* const list = list_for(time);
  if (list == nullptr) return;
  auto known = label_ids_.find(label);
  if (known == label_ids_.end()) {
    known = label_ids_.emplace(label, std::ssize(labels_)).first;
    labels_.push_back(known->first);
  }
  list->push_back({time, static_cast<double>(known->second)});
}

void ReadingPile::sort() {
  const auto earlier = [](const Entry& a, const Entry& b) {
    tick();
    return a.time < b.time;
  };
  if (!std::is_sorted(inside_.begin(), inside_.end(), earlier)) {
    std::sort(inside_.begin(), inside_.end(), earlier);
  }
}

void ReadingPile::resample(SeriesBuilder& out) const {
  assert(!empty());

  const ResampleOptions& options = options_.value();
  Resampler resampler(options.fill);
  resampler.open(options.during ? covered_ : Period{inside_.front().time, inside_.back().time + 1},
                 options.step, out);
  for (const Vector<Entry>* list : {&before_, &inside_, &after_}) {
    for (const auto [time, value] : *list) {
      resampler.add(labels_.empty() ? Reading{time, value}
                                    : Reading{time, 0, labels_[static_cast<std::size_t>(value)]});
    }
  }
  resampler.close();
}

}  // namespace timewarp
