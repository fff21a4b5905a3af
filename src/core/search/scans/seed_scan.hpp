// A filter by exact pieces of the pattern. Of k + 1 pieces, a path within the limit k matches one
// exactly, run for run. The text's runs are sampled just often enough to meet a seed, a few runs
// long, of any piece that is there. That takes O(n) time.
#pragma once

#include <array>
#include <cstdint>

#include "core/search/scans/filtered_scan.hpp"

namespace timewarp {

class SeedScan final : public FilteredScan {
 public:
  explicit SeedScan(const Pattern& pattern) : FilteredScan(pattern) {}

 private:
  static constexpr int kLongestSeed = 16;
  static constexpr int kChunk = 1024;

  bool prepare(std::int64_t k, std::int64_t length) override;
  void rewind() override;
  Window next_neighbourhood() override;

  void choose_seeds(std::int64_t k);
  [[nodiscard]] std::uint64_t hash_at(const std::uint8_t* runs) const;
  bool read_chunk();

  std::int64_t k_ = -1;  // that the seeds are for
  int seed_length_ = 0;  // 0 if there are none
  int stride_ = 0;
  std::array<std::uint64_t, 2> seed_mask_{};
  Vector<std::uint64_t> hashes_;   // sorted
  Vector<std::uint64_t> present_;  // a bit for the top 16 bits of each hash

  std::int64_t position_ = 0;
  std::int64_t runs_read_ = 0;
  std::array<std::uint8_t, 256> symbols_{};  // of each label
  // The symbols of the latest runs, from that of the next sample if it is among them.
  std::array<std::uint8_t, kChunk + 4 * kLongestSeed> runs_{};
  int held_ = 0;
  int next_sample_ = 0;
};

}  // namespace timewarp
