// A filter by the pattern's first runs: enough of them that chance seldom matches them within the
// limit k, which is some 4k. Each counts as one row, which can only lower a sum. Their table is
// crossed in byte lanes, a stretch of the text in each, so no lane is idle however short the
// pattern is. That takes O(nk) time.
#pragma once

#include "core/search/scans/filtered_scan.hpp"

namespace timewarp {

class PrefixScan final : public FilteredScan {
 public:
  // Up to this limit it is quicker than seeds, unless the pattern is long.
  static constexpr double kLimitBeforeSeeds = 10;

  explicit PrefixScan(const Pattern& pattern) : FilteredScan(pattern) {}

 private:
  bool prepare(std::int64_t k, std::int64_t length) override;
  void rewind() override;
  Window next_neighbourhood() override;

  bool find_flag();
  [[nodiscard]] std::int64_t flag_start() const;
  [[nodiscard]] std::int64_t lead_in() const;
  [[nodiscard]] std::int64_t reach_back(std::int64_t floor) const;
  [[nodiscard]] std::int64_t reach_on(std::int64_t position) const;

  std::int64_t k_ = 0;
  Vector<double> symbols_;     // of the prefix, each once
  Vector<std::uint8_t> rows_;  // indexes into those
  Vector<int> letters_;

  Vector<std::uint8_t> flags_;
  std::int64_t flags_from_ = 0;
  std::size_t next_flag_ = 0;
  bool flags_most_ = false;  // so the rest of the text is not worth filtering
};

}  // namespace timewarp
