// Keeps another scan to some neighbourhoods of a long text of labels, and changes no result.
//
// If unequal labels cost at least 1, a path within the limit k pays in at most k cells. So it
// covers at most M + 2k runs of the text, for M runs of the pattern.
#pragma once

#include <cstdint>

#include "core/search/scans/scan.hpp"

namespace timewarp {

class FilteredScan : public EndScan {
 public:
  // For whole costs. Says whether the filter would help; if so, the next start() is on the same
  // arguments, and `inner` must last until the scan ends.
  bool wrap(EndScan& inner, const Text& text, Window window, double limit);

 protected:
  // The pattern must outlive the scan.
  explicit FilteredScan(const Pattern& pattern) : pattern_(&pattern) {}

  // Gets ready for a limit, and says whether it would leave little of a text of this length.
  virtual bool prepare(std::int64_t k, std::int64_t length) = 0;
  virtual void rewind() = 0;
  // Covers the next paths within the limit whole, and shares no position with later ones. Empty at
  // the end of the text.
  virtual Window next_neighbourhood() = 0;

  [[nodiscard]] const Pattern& pattern() const { return *pattern_; }
  [[nodiscard]] const Text& text() const { return *text_; }
  [[nodiscard]] Window window() const { return window_; }

 private:
  void restart(Text& text, Window window) final;
  bool read_on(Vector<Ends>& found) final;

  const Pattern* pattern_;
  EndScan* inner_ = nullptr;
  Text* text_ = nullptr;
  Window window_;
  Window current_;  // what the inner scan is on; empty between neighbourhoods
};

}  // namespace timewarp
