#include "core/search/scans/run_scan.hpp"

#include "core/dtw/frontier/frontier.hpp"

namespace timewarp {
namespace {

class RunScan final : public EndScan {
 public:
  explicit RunScan(const Pattern& pattern) : pattern_(&pattern) {}

 private:
  void restart(Text& text, Window window) override {
    reader_ = TextReader(text, window);
    frontier_.emplace(pattern_->cost(), pattern_->runs(),
                      FrontierOptions{.free_start = true, .limit = limit()});
  }

  bool read_on(Vector<Ends>& found) override {
    const std::optional<Run> run = reader_.next_run();
    if (!run) return false;
    std::int64_t covered = frontier_->columns();
    frontier_->advance(*run);
    for (const Piece& piece : frontier_->bottom_row()) {
      if (piece.first > limit()) break;
      found.push_back({piece.start, piece.length, piece.first, piece.slope});
      covered = piece.start + piece.length;
      tick();
    }
    // Without a limit, a cell is missing only if it overflowed.
    if (limit() == kInfinity && covered < frontier_->columns()) {
      found.push_back({covered, frontier_->columns() - covered, kInfinity});
    }
    return true;
  }

  const Pattern* pattern_;
  TextReader reader_;
  std::optional<Frontier> frontier_;
};

}  // namespace

std::unique_ptr<EndScan> make_run_scan(const Pattern& pattern) {
  return std::make_unique<RunScan>(pattern);
}

}  // namespace timewarp
