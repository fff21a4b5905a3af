// Expands a text into the columns of a dense table, a few at a time, and cuts long runs short.
//
// A path that crosses more than m columns of one run waits in some row. Waiting is free, or it soon
// costs more than the limit or than starting afresh. From there on the run's columns are all the
// same, to the bit, and the last one that is kept stands for the rest.
#pragma once

#include <cstdint>
#include <span>

#include "core/search/scans/scan.hpp"

namespace timewarp {

// How many columns of `run` must be computed.
std::int64_t columns_needed(const Pattern& pattern, Run run, double limit);

class ColumnFeed {
 public:
  explicit ColumnFeed(const Pattern& pattern) : pattern_(&pattern) {}

  void start(Text& text, Window window, double limit);

  // The symbols of the next columns, in `buffer` or in place. Fewer than fit only at the end.
  std::span<const double> read(std::span<double> buffer);

  // Whether read_labels() can serve: the stored bytes are the columns.
  [[nodiscard]] bool has_label_bytes() const;
  // The label indexes of at most `count` more columns, in place.
  std::span<const std::uint8_t> read_labels(std::int64_t count);

  // Adds the positions that a column stands for. Columns are reported in order.
  void report(std::int64_t column, double sum, Vector<Ends>& found) {
    for (; next_cut_ < cuts_.size() && cuts_[next_cut_].column < column; ++next_cut_) {
      skipped_ += cuts_[next_cut_].skipped;
    }
    const bool cut = next_cut_ < cuts_.size() && cuts_[next_cut_].column == column;
    found.push_back({column + skipped_, 1 + (cut ? cuts_[next_cut_].skipped : 0), sum});
  }

  // No column before this one will be reported.
  void forget_before(std::int64_t column);

  [[nodiscard]] std::int64_t columns_read() const { return columns_read_; }

 private:
  struct Cut {
    std::int64_t column;  // the last that is kept
    std::int64_t skipped;
  };

  std::span<const double> read_elements(std::span<double> buffer);

  const Pattern* pattern_;
  const Text* text_ = nullptr;
  Window window_;
  double limit_ = kInfinity;
  TextReader reader_;
  Run run_{0, 0};  // what is still to be given of the current run
  std::int64_t columns_read_ = 0;
  Vector<Cut> cuts_;
  std::size_t next_cut_ = 0;
  std::int64_t skipped_ = 0;  // by the cuts before next_cut_
};

}  // namespace timewarp
