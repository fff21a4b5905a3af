// Keeps another scan to the neighbourhoods of exact pieces of the pattern, in a long text of
// labels.
//
// If unequal labels cost at least 1, a path within the limit k pays in at most k cells. Of k + 1
// pieces of the pattern one is then matched exactly, run for run, and the whole path lies within
// M + 2k runs of it. The text's runs are sampled just often enough to meet a seed, a few runs long,
// of any piece that is there. That takes O(n) time, and changes no result.
#pragma once

#include <array>
#include <cstdint>

#include "core/search/scans/scan.hpp"

namespace timewarp {

class SeedScan final : public EndScan {
 public:
  // The pattern must outlive the scan.
  explicit SeedScan(const Pattern& pattern) : pattern_(&pattern) {}

  // For whole costs. Says whether seeds would be rare enough to help; if so, the next start() is on
  // the same arguments, and `inner` must last until the scan ends.
  bool wrap(EndScan& inner, const Text& text, Window window, double limit);

 private:
  static constexpr int kLongestSeed = 16;
  static constexpr int kChunk = 1024;

  void restart(Text& text, Window window) override;
  bool read_on(Vector<Ends>& found) override;

  void choose_seeds(std::int64_t k);
  [[nodiscard]] std::uint64_t hash_at(const std::uint8_t* runs) const;
  bool read_chunk();
  Window next_neighbourhood();

  const Pattern* pattern_;
  std::int64_t k_ = -1;  // that the seeds are for
  int seed_length_ = 0;  // 0 if there are none
  int stride_ = 0;
  std::array<std::uint64_t, 2> seed_mask_{};
  Vector<std::uint64_t> hashes_;   // sorted
  Vector<std::uint64_t> present_;  // a bit for the top 16 bits of each hash

  EndScan* inner_ = nullptr;
  Text* text_ = nullptr;
  Window window_;
  Window current_;  // what the inner scan is on; empty between neighbourhoods
  std::int64_t position_ = 0;
  std::int64_t runs_read_ = 0;
  std::array<std::uint8_t, 256> symbols_{};  // of each label
  // The symbols of the latest runs, from that of the next sample if it is among them.
  std::array<std::uint8_t, kChunk + 3 * kLongestSeed> runs_{};
  int held_ = 0;
  int next_sample_ = 0;
};

}  // namespace timewarp
