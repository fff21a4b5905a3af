// Reads a timewarp index for a search, and samples it for the planner.
#pragma once

#include "core/index/index_search.hpp"
#include "pg/index/pages.hpp"

namespace timewarp::pg {

// C++ code: it throws. What it reads is copied, so it holds no lock or pin while a visitor runs.
class IndexReader final : public SketchStore {
 public:
  explicit IndexReader(Relation index);

  bool read_summaries(const std::function<void(std::span<const Summary>)>& visit) override;
  void read_copies(
      std::span<const IndexCandidate> candidates,
      const std::function<void(std::size_t, std::span<const std::byte>)>& visit) override;

 private:
  static constexpr std::size_t kCopiesAtOnce = 16;

  std::size_t fetch_copies(std::span<const IndexCandidate> candidates);

  Relation index_;
  BlockNumber next_ = kFirstSummaryPage;
  PGAlignedBlock space_{};
  std::array<std::span<const std::byte>, kCopiesAtOnce> copies_;  // in `space_`
};

// Shares of the rows, from the first summaries and the newest.
struct IndexSample {
  double unbounded = 0;
  double coarse = 0;  // bounded, but without a whole copy
};

IndexSample sample_index(Relation index);

}  // namespace timewarp::pg
