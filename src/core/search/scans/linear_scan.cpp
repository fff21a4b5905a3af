#include "core/search/scans/linear_scan.hpp"

#include <algorithm>
#include <cassert>

#include "core/series/run_lists.hpp"

namespace timewarp {
namespace {

using Counts = Vector<std::int32_t>;

// The symbols of some runs, from either end.
struct RunSymbols {
  std::span<const Run> runs;
  bool backward;

  [[nodiscard]] std::int64_t size() const { return std::ssize(runs); }
  double operator[](std::int64_t at) const { return runs[backward ? size() - 1 - at : at].value; }
};

// The Z algorithm: lengths[i] becomes the longest common prefix of `pattern` and text[i..], for i
// from `from` on. `own` is the same for the pattern against itself, and may be `lengths`.
void match_prefixes(const CellCost& cost, RunSymbols pattern, const Counts& own, RunSymbols text,
                    std::int64_t from, Counts& lengths) {
  const auto same = [&](double x, double y) {
    return x == y || (cost.has_channels() && cost(x, y) == 0);
  };
  refill(lengths, text.size(), 0);
  std::int64_t start = 0;
  std::int64_t end = 0;  // text[start..end) is the match that reaches furthest
  for (std::int64_t at = from; at < text.size(); ++at) {
    std::int64_t length = at < end ? std::min<std::int64_t>(own[at - start], end - at) : 0;
    if (at + length >= end) {
      const std::int64_t most = std::min(pattern.size(), text.size() - at);
      for (; length < most && same(pattern[length], text[at + length]); ++length) tick();
      start = at;
      end = at + length;
    }
    lengths[at] = static_cast<std::int32_t>(length);
    tick();
  }
}

// For each run, the first from it on that is one element long and costs 1 to absorb into the next.
void find_cheap_runs(std::span<const Run> runs, const CellCost& cost, Counts& next) {
  const auto count = static_cast<std::int32_t>(runs.size());
  refill(next, count, count);
  for (std::int32_t at = count - 2; at >= 0; --at) {
    const bool cheap = runs[at].length == 1 && cost(runs[at].value, runs[at + 1].value) == 1;
    next[at] = cheap ? at : next[at + 1];
    tick();
  }
}

// Block (a, b) is run a of the pattern against run b of the text.
class LinearScan final : public EndScan {
 public:
  explicit LinearScan(const Pattern& pattern) : rows_(pattern.runs()), cost_(pattern.cost()) {
    match_prefixes(cost_, {rows_, false}, own_prefixes_, {rows_, false}, 1, own_prefixes_);
    match_prefixes(cost_, {rows_, true}, own_suffixes_, {rows_, true}, 1, own_suffixes_);
    find_cheap_runs(rows_, cost_, cheap_rows_);
  }

 private:
  static constexpr std::int64_t kRunsAtOnce = 1024;

  void restart(Text& text, Window window) override {
    assert(limit() < 2 || total_length(rows_) == 1);
    const std::int64_t most = std::min(text.series().run_count(), window.length());
    if (most > static_cast<std::int64_t>(columns_.capacity())) {
      columns_ = Vector<Run>();
      require_memory(static_cast<double>(most) * kLinearBytesARun, "method linear",
                     "Methods dense and blocks do not hold the series' runs.");
      columns_.reserve(most);
    }
    columns_.clear();
    TextReader reader(text, window);
    while (const std::optional<Run> run = reader.next_run()) columns_.push_back(*run);
    match_prefixes(cost_, {rows_, false}, own_prefixes_, {columns_, false}, 0, prefixes_);
    match_prefixes(cost_, {rows_, true}, own_suffixes_, {columns_, true}, 0, suffixes_);
    find_cheap_runs(columns_, cost_.transposed(), cheap_columns_);
    run_ = 0;
    position_ = 0;
  }

  bool read_on(Vector<Ends>& found) override {
    const std::int64_t stop = std::min(std::ssize(columns_), run_ + kRunsAtOnce);
    if (run_ == stop) return false;
    tick(8 * (stop - run_));
    for (; run_ < stop; position_ += columns_[run_++].length) {
      const std::int64_t suffix = suffixes_[std::ssize(columns_) - 1 - run_];
      if (suffix == std::ssize(rows_)) {
        found.push_back({position_, columns_[run_].length, 0});
      } else if (limit() >= 1) {
        const std::int64_t ones = count_ones(run_, suffix);
        if (ones > 0) found.push_back({position_, ones, 1});
      }
    }
    return true;
  }

  // How many of the last row's cells under run b are 1, given that they are not 0.
  [[nodiscard]] std::int64_t count_ones(std::int64_t b, std::int64_t suffix) const {
    const std::int64_t last = std::ssize(rows_) - 1;
    if (suffix > 0) return joins_prefix(last + 1 - suffix, b + 1 - suffix) ? columns_[b].length : 0;
    if (!holds_one(last, b, true, false)) return 0;
    return rows_[last].length == 1 && is_zero(last - 1, b) ? columns_[b].length : 1;
  }

  // Whether a path of sum 1 enters the match of a suffix that starts in block (a, b), a > 0.
  [[nodiscard]] bool joins_prefix(std::int64_t a, std::int64_t b) const {
    if (holds_one(a - 1, b - 1, true, true) || holds_one(a - 1, b, true, false) ||
        holds_one(a, b - 1, false, true)) {
      return true;
    }
    // Further on, only from a prefix two diagonals away, across one element of either side.
    const std::int64_t last = std::ssize(rows_) - 1;
    const std::int64_t diagonal = b - a;
    return cheap_rows_[a] <= std::min(last - 1, prefix_at(diagonal + 2)) ||
           cheap_columns_[b] + 1 - diagonal <= std::min(last, prefix_at(diagonal - 2) - 1);
  }

  // Whether block (a, b) has a cell of sum 1, in its last row or column if that is asked for.
  [[nodiscard]] bool holds_one(std::int64_t a, std::int64_t b, bool last_row,
                               bool last_column) const {
    if (b < 0) return false;
    const bool top = !last_row || rows_[a].length == 1;
    const bool left = !last_column || columns_[b].length == 1;
    return ((is_zero(a - 1, b) && top) || (is_zero(a, b - 1) && left) ||
            (is_zero(a - 1, b - 1) && top && left)) &&
           cost_(rows_[a].value, columns_[b].value) == 1;
  }

  [[nodiscard]] bool is_zero(std::int64_t a, std::int64_t b) const { return prefix_at(b - a) > a; }

  [[nodiscard]] std::int64_t prefix_at(std::int64_t b) const {
    return b < 0 || b >= std::ssize(prefixes_) ? 0 : prefixes_[b];
  }

  std::span<const Run> rows_;
  CellCost cost_;
  Counts own_prefixes_;
  Counts own_suffixes_;
  Counts cheap_rows_;
  Vector<Run> columns_;
  Counts prefixes_;
  Counts suffixes_;  // from the last run of the text backward
  Counts cheap_columns_;
  std::int64_t run_ = 0;
  std::int64_t position_ = 0;
};

}  // namespace

std::unique_ptr<EndScan> make_linear_scan(const Pattern& pattern) {
  return std::make_unique<LinearScan>(pattern);
}

}  // namespace timewarp
