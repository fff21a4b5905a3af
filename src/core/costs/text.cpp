#include "core/costs/text.hpp"

#include <algorithm>
#include <cassert>

namespace timewarp {
namespace {

constexpr std::int64_t kMostMarks = 1 << 14;
constexpr std::int64_t kFewestEntriesPerMark = 32;

}  // namespace

Text::Place Text::locate(std::int64_t position) {
  assert(position >= 0 && position < series_.length());

  if (series_.is_plain() || position == 0) return {position, 0};
  if (marks_.empty()) {
    entries_per_mark_ = std::max(kFewestEntriesPerMark, series_.entry_count() / kMostMarks);
    Vector<std::int64_t> marks;
    std::int64_t start = 0;
    for (std::int64_t entry = 0; entry < series_.entry_count();) {
      marks.push_back(start);
      const std::int64_t stop = std::min(series_.entry_count(), entry + entries_per_mark_);
      for (; entry < stop; ++entry) start += series_.entry_length(entry);
      tick(entries_per_mark_);
    }
    marks_ = std::move(marks);
  }
  const auto mark = std::upper_bound(marks_.begin(), marks_.end(), position) - 1;
  Place place{(mark - marks_.begin()) * entries_per_mark_, position - *mark};
  for (; place.offset >= series_.entry_length(place.entry); ++place.entry) {
    place.offset -= series_.entry_length(place.entry);
    tick();
  }
  return place;
}

TextReader::TextReader(Text& text, Window window)
    : text_(&text), direction_(window.backward ? -1 : 1), left_(window.length()) {
  assert(0 <= window.from && window.from <= window.to && window.to <= text.series().length());

  if (left_ == 0) return;
  const Text::Place place = text.locate(window.backward ? window.to - 1 : window.from);
  entry_ = place.entry;
  used_ = window.backward ? text.series().entry_length(entry_) - 1 - place.offset : place.offset;
}

}  // namespace timewarp
