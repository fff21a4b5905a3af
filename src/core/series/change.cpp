#include "core/series/change.hpp"

#include <algorithm>
#include <cstring>

#include "core/runtime/memory.hpp"

namespace timewarp {
namespace {

// The labels of `before` as elements of `after`, or -1 where it has no such label.
Vector<double> translate_labels(const Series& before, const Series& after) {
  Vector<double> elements;
  elements.reserve(before.label_count());
  for (std::int64_t index = 0; index < before.label_count(); ++index) {
    elements.push_back(static_cast<double>(after.find_label(before.label(index)).value_or(-1)));
    tick(16);
  }
  return elements;
}

// How many elements agree from the front (`step` 1) or from the back (-1), up to `most`.
std::int64_t agreeing(const Series& before, const Vector<double>& labels, const Series& after,
                      int step, std::int64_t most) {
  std::int64_t old_entry = step > 0 ? -1 : before.entry_count();
  std::int64_t new_entry = step > 0 ? -1 : after.entry_count();
  std::int64_t old_left = 0;
  std::int64_t new_left = 0;
  std::int64_t count = 0;
  if (before.is_plain() && after.is_plain() && before.kind() == Kind::numbers) {
    // Whole batches of numbers first. Equal numbers are stored with equal bytes.
    constexpr std::int64_t kBatch = 256;
    for (; count + kBatch <= most; count += kBatch, tick(kBatch)) {
      const auto batch = [&](const Series& series) -> const void* {
        return series.entry_numbers().data() +
               (step > 0 ? count : series.length() - count - kBatch);
      };
      if (std::memcmp(batch(before), batch(after), kBatch * sizeof(double)) != 0) break;
    }
    old_entry += step * count;
    new_entry += step * count;
  }
  while (count < most) {
    if (old_left == 0) old_left = before.entry_length(old_entry += step);
    if (new_left == 0) new_left = after.entry_length(new_entry += step);
    const double value = before.entry_value(old_entry);
    const double element = labels.empty() ? value : labels[static_cast<std::size_t>(value)];
    const double now = after.entry_value(new_entry);
    const bool agrees = before.kind() == Kind::channels
                            ? std::ranges::equal(before.vector_of(element), after.vector_of(now))
                            : element == now;
    if (!agrees) break;
    const std::int64_t shared = std::min(old_left, new_left);
    old_left -= shared;
    new_left -= shared;
    count += shared;
    tick();
  }
  return std::min(count, most);
}

}  // namespace

Change find_change(const Series& before, const Series& after) {
  Change change;
  if (before.type() == after.type()) {
    const Vector<double> labels = translate_labels(before, after);
    const std::int64_t shorter = std::min(before.length(), after.length());
    change.prefix = agreeing(before, labels, after, 1, shorter);
    change.suffix = agreeing(before, labels, after, -1, shorter - change.prefix);
  }
  change.removed = before.length() - change.prefix - change.suffix;
  change.inserted = after.length() - change.prefix - change.suffix;
  return change;
}

}  // namespace timewarp
