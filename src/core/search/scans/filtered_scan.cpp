#include "core/search/scans/filtered_scan.hpp"

namespace timewarp {

bool FilteredScan::wrap(EndScan& inner, const Text& text, Window window, double limit) {
  constexpr std::int64_t kShortestText = 8192;
  if (window.backward || window.length() < kShortestText + 4 * pattern_->length() ||
      !text.series().is_plain() || text.series().entry_bytes().empty() ||
      pattern_->scoring().symbol_count() > 256 || pattern_->has_free_pairs() ||
      limit >= static_cast<double>(pattern_->run_count())) {
    return false;
  }
  inner_ = &inner;
  return prepare(static_cast<std::int64_t>(limit), window.length());
}

void FilteredScan::restart(Text& text, Window window) {
  text_ = &text;
  window_ = window;
  current_ = {};
  rewind();
}

bool FilteredScan::read_on(Vector<Ends>& found) {
  if (current_.length() == 0) {
    current_ = next_neighbourhood();
    if (current_.length() == 0) return false;
    inner_->start(*text_, current_, limit());
  }
  inner_->tighten(limit());
  if (!inner_->next(found)) current_ = {};
  for (Ends& ends : found) ends.first += current_.from - window_.from;
  tick(std::ssize(found));
  return true;
}

}  // namespace timewarp
