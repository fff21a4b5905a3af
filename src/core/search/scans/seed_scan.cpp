#include "core/search/scans/seed_scan.hpp"

#include <algorithm>
#include <bitset>
#include <cstring>

#include "core/search/scans/filter_kernels.hpp"

namespace timewarp {
namespace {

constexpr int kLongestStride = 16;
// Of a random text, the share that may be scanned because of seeds that occur by chance.
constexpr double kChanceShare = 0.05;

}  // namespace

bool SeedScan::prepare(std::int64_t k, std::int64_t /*length*/) {
  if (k != k_) choose_seeds(k);
  return seed_length_ > 0;
}

void SeedScan::choose_seeds(std::int64_t k) {
  k_ = -1;
  const std::span<const Run> runs = pattern().runs();
  const std::int64_t piece = std::ssize(runs) / (k + 1);
  std::bitset<256> letters;
  for (const Run& run : runs) {
    letters.set(static_cast<std::size_t>(run.value));
    tick();
  }
  // Each run of a seed leaves a choice of all letters but one.
  auto share = static_cast<double>((k + 1) * 2 * (std::ssize(runs) + 2 * k + kChunk));
  int length = 0;
  for (; share > kChanceShare && length <= kLongestSeed; ++length) {
    share /= static_cast<double>(std::max<std::size_t>(letters.count() - 1, 1));
  }
  seed_length_ = length <= std::min<std::int64_t>(piece, kLongestSeed) ? length : 0;
  if (seed_length_ > 0) {
    stride_ = static_cast<int>(std::min<std::int64_t>(piece - length + 1, kLongestStride));
    seed_mask_ = {};
    std::memset(seed_mask_.data(), 0xff, length);
    hashes_.clear();
    refill<std::uint64_t>(present_, (1 << 16) / 64, 0);
    for (std::int64_t first = 0; first <= k * piece; first += piece) {
      for (int at = 0; at < length + stride_ - 1; ++at) {
        runs_[at] = static_cast<std::uint8_t>(runs[first + at].value);
      }
      for (int at = 0; at < stride_; ++at) {
        hashes_.push_back(hash_at(&runs_[at]));
        present_[hashes_.back() >> 54] |= std::uint64_t{1} << (hashes_.back() >> 48 & 63);
      }
      tick(kLongestSeed + kLongestStride);
    }
    std::sort(hashes_.begin(), hashes_.end(), [](std::uint64_t a, std::uint64_t b) {
      tick();
      return a < b;
    });
  }
  k_ = k;
}

std::uint64_t SeedScan::hash_at(const std::uint8_t* runs) const {
  std::uint64_t words[2];
  std::memcpy(words, runs, sizeof words);
  return (words[0] & seed_mask_[0]) * 0x9e3779b97f4a7c15 +
         (words[1] & seed_mask_[1]) * 0xc2b2ae3d27d4eb4f;
}

void SeedScan::rewind() {
  position_ = window().from;
  runs_read_ = 0;
  held_ = next_sample_ = 0;
  for (int label = 0; label < text().series().label_count(); ++label) {
    symbols_[label] = static_cast<std::uint8_t>(text().symbol_of(label));
  }
}

// Says whether a sampled seed ends in the next chunk of the text.
bool SeedScan::read_chunk() {
  const std::int64_t count = std::min<std::int64_t>(kChunk, window().to - position_);
  const std::span<const std::uint8_t> labels = text().series().entry_bytes();
  const int before = position_ == window().from ? -1 : labels[position_ - 1];
  const auto symbols = std::span(symbols_).first(text().series().label_count());
  const int held = held_ + static_cast<int>(write_run_symbols(labels.subspan(position_, count),
                                                              before, symbols, &runs_[held_]));
  position_ += count;
  runs_read_ += held - held_;
  tick(count);

  bool found = false;
  int sample = next_sample_;
  for (; sample + seed_length_ <= held; sample += stride_) {
    const std::uint64_t hash = hash_at(&runs_[sample]);
    if ((present_[hash >> 54] >> (hash >> 48 & 63) & 1) != 0 && !found) [[unlikely]] {
      found = std::binary_search(hashes_.begin(), hashes_.end(), hash);
    }
  }
  const int dropped = std::min(sample, held);
  held_ = held - dropped;
  next_sample_ = sample - dropped;
  std::memmove(runs_.data(), runs_.data() + dropped, held_);
  return found;
}

// Covers every path through the next seeds, and shares no position with those through later ones.
// Empty at the end of the text.
Window SeedScan::next_neighbourhood() {
  const std::int64_t reach = pattern().run_count() + 2 * k_ + 2;
  const std::span<const std::uint8_t> labels = text().series().entry_bytes();
  Window around;
  do {
    if (position_ == window().to) return {};
    around.from = position_;
  } while (!read_chunk());
  for (std::int64_t runs = 0; runs < reach && around.from > window().from; --around.from) {
    runs += labels[around.from - 1] != labels[around.from] ? 1 : 0;
    tick();
  }

  // The first `reach` runs without a seed are covered, and the next keep later seeds away.
  around.to = position_;
  bool covering = true;
  for (std::int64_t counted_from = runs_read_; position_ < window().to;) {
    const bool has_seed = read_chunk();
    if (has_seed || covering) around.to = position_;
    if (!has_seed && runs_read_ - counted_from <= reach) continue;
    if (!has_seed && !covering) break;
    covering = has_seed;
    counted_from = runs_read_;
  }
  return around;
}

}  // namespace timewarp
