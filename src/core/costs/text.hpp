// A series read in place as symbols: any window of it, in either direction.
#pragma once

#include <cstdint>
#include <optional>

#include "core/costs/symbols.hpp"

namespace timewarp {

// Positions `from` to `to` - 1.
struct Window {
  std::int64_t from = 0;
  std::int64_t to = 0;
  bool backward = false;

  [[nodiscard]] std::int64_t length() const { return to - from; }
};

class Text {
 public:
  struct Place {
    std::int64_t entry = 0;
    std::int64_t offset = 0;
  };

  // The Scoring and the series' bytes must outlive it.
  Text(const Scoring& scoring, const Series& series) : series_(series), symbols_(scoring, series) {}

  [[nodiscard]] const Series& series() const { return series_; }
  [[nodiscard]] Window whole() const { return {0, series_.length()}; }
  [[nodiscard]] double symbol_of(double element) const { return symbols_.symbol_of(element); }

  // The entry that holds a position. After the first call it walks a small share of the entries.
  Place locate(std::int64_t position);

 private:
  Series series_;
  SymbolReader symbols_;
  std::int64_t entries_per_mark_ = 0;
  Vector<std::int64_t> marks_;  // where every entries_per_mark_-th entry starts
};

// Gives the runs of a window, cut at its ends, as symbols.
class TextReader {
 public:
  TextReader() = default;
  TextReader(Text& text, Window window);

  std::optional<Run> next_run() {
    if (left_ == 0) return std::nullopt;
    const Series& series = text_->series();
    const double element = series.entry_value(entry_);
    std::int64_t length = std::min(left_, series.entry_length(entry_) - used_);
    used_ = 0;
    entry_ += direction_;
    tick(4);
    if (series.is_plain()) {
      for (; length < left_ && series.entry_value(entry_) == element; entry_ += direction_) {
        ++length;
        tick();
      }
    }
    left_ -= length;
    return Run{text_->symbol_of(element), length};
  }

 private:
  const Text* text_ = nullptr;
  std::int64_t direction_ = 1;
  std::int64_t left_ = 0;
  std::int64_t entry_ = 0;
  std::int64_t used_ = 0;  // elements of the entry that lie before the window
};

}  // namespace timewarp
