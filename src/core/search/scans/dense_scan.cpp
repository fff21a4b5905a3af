#include "core/search/scans/dense_scan.hpp"

#include <array>

#include "core/dtw/dense/sweep.hpp"
#include "core/search/scans/column_feed.hpp"
#include "core/series/run_lists.hpp"

namespace timewarp {
namespace {

class DenseScan final : public EndScan {
 public:
  explicit DenseScan(const Pattern& pattern) : cost_(pattern.cost()), feed_(pattern) {
    require_memory(2.0 * sizeof(double) * static_cast<double>(pattern.length()), "method dense",
                   "For a pattern with long runs, use method auto or runs.");
    expand_runs(pattern.runs(), rows_);
  }

 private:
  // Whole strips on every vector target, and few of them, so that a tighter limit is soon used.
  static constexpr int kColumns = 96;

  void restart(Text& text, Window window) override {
    feed_.start(text, window, limit());
    column_.reset(std::ssize(rows_));
  }

  bool read_on(Vector<Ends>& found) override {
    const std::int64_t first = feed_.columns_read();
    feed_.forget_before(first);
    const std::span<const double> columns = feed_.read(symbols_);
    if (columns.empty()) return false;
    advance({cost_, rows_, {}, limit(), true}, column_, columns, bottom_.data());
    for (std::int64_t at = 0; at < std::ssize(columns); ++at) {
      if (bottom_[at] <= limit()) feed_.report(first + at, bottom_[at], found);
    }
    return true;
  }

  CellCost cost_;
  ColumnFeed feed_;
  Vector<double> rows_;
  Column column_;
  std::array<double, kColumns> symbols_{};
  std::array<double, kColumns> bottom_{};
};

}  // namespace

std::unique_ptr<EndScan> make_dense_scan(const Pattern& pattern) {
  return std::make_unique<DenseScan>(pattern);
}

}  // namespace timewarp
