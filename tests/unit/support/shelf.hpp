// An index in memory.
#pragma once

#include <vector>

#include "core/index/index_search.hpp"

namespace timewarp::testing {

// Row r is at page r, and so is its copy.
class Shelf final : public SketchStore {
 public:
  void add(const std::optional<Series>& series) {
    const Location place = Location::of(sketches_.size(), 1);
    sketches_.emplace_back(series, place).summary.copy = place;
    summaries_.push_back(sketches_.back().summary);
  }
  void rewind() { read_ = 0; }

  bool read_summaries(const std::function<void(std::span<const Summary>)>& visit) override {
    if (read_ == summaries_.size()) return false;
    const std::size_t count = std::min<std::size_t>(127, summaries_.size() - read_);
    visit(std::span(summaries_).subspan(read_, count));
    read_ += count;
    return true;
  }
  void read_copies(
      std::span<const IndexCandidate> candidates,
      const std::function<void(std::size_t, std::span<const std::byte>)>& visit) override {
    for (std::size_t at = 0; at < candidates.size(); ++at)
      visit(at, sketches_[candidates[at].copy.page()].copy);
  }

 private:
  std::vector<Sketch> sketches_;
  std::vector<Summary> summaries_;
  std::size_t read_ = 0;
};

}  // namespace timewarp::testing
