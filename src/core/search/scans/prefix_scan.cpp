#include "core/search/scans/prefix_scan.hpp"

#include <algorithm>

#include "core/search/scans/filter_kernels.hpp"

namespace timewarp {

bool PrefixScan::prepare(std::int64_t k, std::int64_t length) {
  // Against a text of four letters, an unrelated pattern pays about once in three runs.
  constexpr double kRowsAnError = 3.5;
  constexpr std::int64_t kSpareRows = 16;
  constexpr std::int64_t kFewestLeadIns = 64;
  const auto rows =
      std::min(static_cast<std::int64_t>(kRowsAnError * static_cast<double>(k)) + kSpareRows,
               pattern().run_count());
  if (k >= 255 || static_cast<double>(rows) < kRowsAnError * static_cast<double>(k)) return false;
  k_ = k;
  symbols_.clear();
  rows_.clear();
  for (const Run& run : pattern().runs().first(rows)) {
    const auto letter = std::find(symbols_.begin(), symbols_.end(), run.value) - symbols_.begin();
    if (letter == kMostPrefixLetters) return false;
    if (letter == std::ssize(symbols_)) symbols_.push_back(run.value);
    rows_.push_back(letter);
  }
  return length >= kFewestLeadIns * lead_in() * kPrefixBlock;
}

std::int64_t PrefixScan::lead_in() const { return std::ssize(rows_) / kPrefixBlock + 1; }

void PrefixScan::rewind() {
  letters_.assign(symbols_.size(), -1);
  for (int label = 0; label < text().series().label_count(); ++label) {
    const auto found = std::find(symbols_.begin(), symbols_.end(), text().symbol_of(label));
    if (found != symbols_.end()) letters_[found - symbols_.begin()] = label;
  }
  flags_.clear();
  flags_from_ = window().from;
  next_flag_ = 0;
  flags_most_ = false;
}

std::int64_t PrefixScan::flag_start() const {
  return flags_from_ + static_cast<std::int64_t>(next_flag_) * kPrefixBlock;
}

// Moves on to the next block that is flagged, if there is one.
bool PrefixScan::find_flag() {
  constexpr std::int64_t kBlocksOverLeadIn = 1024;
  while (true) {
    next_flag_ =
        std::find(flags_.begin() + static_cast<std::ptrdiff_t>(next_flag_), flags_.end(), 1) -
        flags_.begin();
    if (flag_start() >= window().to) return false;
    if (next_flag_ < flags_.size()) return true;
    flags_from_ = flag_start();
    next_flag_ = 0;
    const std::int64_t left = (window().to - flags_from_ - 1) / kPrefixBlock + 1;
    const std::int64_t usual = kBlocksOverLeadIn * lead_in();
    flags_.assign(left < 2 * usual ? left : usual, 1);
    if (flags_most_) continue;
    flag_prefix_ends(
        {text().series().entry_bytes(), letters_, rows_, static_cast<std::uint8_t>(k_), lead_in()},
        flags_from_, flags_);
    flags_most_ = std::count(flags_.begin(), flags_.end(), 1) > std::ssize(flags_) / 3;
  }
}

// Where a path whose prefix ends in the flagged block may start, or `floor` if that is later.
std::int64_t PrefixScan::reach_back(std::int64_t floor) const {
  const std::span<const std::uint8_t> labels = text().series().entry_bytes();
  std::int64_t position = flag_start();
  for (std::int64_t runs = std::ssize(rows_) + 2 * k_ + 2; runs > 0 && position > floor;
       --position) {
    runs -= labels[position - 1] != labels[position] ? 1 : 0;
    tick();
  }
  return position;
}

// Where such a path may end.
std::int64_t PrefixScan::reach_on(std::int64_t position) const {
  if (std::ssize(rows_) == pattern().run_count()) return position;
  const std::span<const std::uint8_t> labels = text().series().entry_bytes();
  for (std::int64_t runs = pattern().run_count() + 2 * k_ + 2; runs > 0 && position < window().to;
       ++position) {
    runs -= labels[position - 1] != labels[position] ? 1 : 0;
    tick();
  }
  return position;
}

Window PrefixScan::next_neighbourhood() {
  if (!find_flag()) return {};
  Window around{reach_back(window().from), flag_start()};
  do {
    std::int64_t flagged_to = 0;
    do {
      flagged_to = std::min(flag_start() + kPrefixBlock, window().to);
      ++next_flag_;
      tick();
    } while (find_flag() && flag_start() <= std::max(around.to, flagged_to));
    around.to = std::max(around.to, reach_on(flagged_to));
  } while (find_flag() && reach_back(around.to) <= around.to);
  return around;
}

}  // namespace timewarp
