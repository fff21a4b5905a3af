#include "core/search/scans/block_scan.hpp"

#include "core/search/scans/block_column.hpp"

namespace timewarp {
namespace {

class BlockScan final : public EndScan {
 public:
  explicit BlockScan(const Pattern& pattern) : pattern_(&pattern) {}

 private:
  void restart(Text& text, Window window) override {
    reader_ = TextReader(text, window);
    position_ = 0;
    column_.reset();
  }

  bool read_on(Vector<Ends>& found) override {
    const std::optional<Run> run = reader_.next_run();
    if (!run) return false;
    const CellCost cost = pattern_->cost();
    const Stairs bottom = column_.cross(pattern_->runs(), run->length, limit(),
                                        [&](double symbol) { return cost(symbol, run->value); });
    std::int64_t done = 0;
    for (const Stair& stair : bottom) {
      found.push_back({position_ + done, stair.end - done, stair.sum});
      done = stair.end;
      tick();
    }
    position_ += run->length;
    return true;
  }

  const Pattern* pattern_;
  TextReader reader_;
  std::int64_t position_ = 0;
  BlockColumn column_;
};

}  // namespace

std::unique_ptr<EndScan> make_block_scan(const Pattern& pattern) {
  return std::make_unique<BlockScan>(pattern);
}

}  // namespace timewarp
