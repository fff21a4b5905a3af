#include "core/search/scans/filter_kernels.hpp"

#include <cassert>

#include "core/runtime/work.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/search/scans/filter_kernels.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <algorithm>
#include <array>
#include <bit>

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// For each byte, the places of its set bits.
alignas(8) constexpr auto kSetPlaces = [] {
  std::array<std::uint8_t, 8 * 256 + 8> places{};
  for (int bits = 0; bits < 256; ++bits) {
    for (int place = 0, count = 0; place < 8; ++place) {
      if ((bits >> place & 1) != 0) places[8 * bits + count++] = place;
    }
  }
  return places;
}();

std::int64_t compress_labels(std::span<const std::uint8_t> labels, int before,
                             std::span<const std::uint8_t> symbols, std::uint8_t* out) {
  out[0] = symbols[labels[0]];
  std::size_t count = labels[0] != before ? 1 : 0;
  std::size_t at = 1;
#if HWY_TARGET != HWY_SCALAR
  const hn::Full128<std::uint8_t> bytes;
  const auto table = hn::LoadU(bytes, symbols.data());
  for (; symbols.size() <= 16 && at + 16 <= labels.size(); at += 16) {
    const auto these = hn::LoadU(bytes, &labels[at]);
    std::array<std::uint8_t, 8> starts{};
    hn::StoreMaskBits(bytes, hn::Ne(these, hn::LoadU(bytes, &labels[at - 1])), starts.data());
    const auto mapped = hn::TableLookupBytes(table, these);
    for (int half = 0; half < 2; ++half) {
      const auto places = hn::Add(hn::LoadU(bytes, &kSetPlaces[std::size_t{8} * starts[half]]),
                                  hn::Set(bytes, 8 * half));
      hn::StoreU(hn::TableLookupBytes(mapped, places), bytes, out + count);
      count += hwy::PopCount(starts[half]);
    }
  }
#endif
  for (; at < labels.size(); ++at) {
    out[count] = symbols[labels[at]];
    count += labels[at] != labels[at - 1] ? 1 : 0;
  }
  return static_cast<std::int64_t>(count);
}

// A lane starts from a column of zeros, so its cells are never above the true ones, and after the
// lead-in they are mostly equal to them. Places outside the text read as its ends.
void flag_blocks(const PrefixJob& job, std::int64_t from, std::span<std::uint8_t> flags) {
  constexpr hn::CappedTag<std::uint8_t, 64> kTag;
  using Bytes = hn::Vec<decltype(kTag)>;
  constexpr std::int64_t kStretches = hn::MaxLanes(kTag);
  constexpr int kColumns = 4;  // in one pass over the rows
  const std::int64_t blocks = (std::ssize(flags) + kStretches - 1) / kStretches;
  const std::span<const std::uint8_t> rows = job.rows;
  Bytes cells[kMostPrefixRows];
  std::fill_n(cells, rows.size(), hn::Zero(kTag));
  for (std::int64_t block = -job.lead_in; block < blocks; ++block) {
    HWY_ALIGN std::uint8_t text[kPrefixBlock][kStretches];
    for (std::int64_t lane = 0; lane < kStretches; ++lane) {
      const std::int64_t start = from + (lane * blocks + block) * kPrefixBlock;
      const std::uint8_t* const labels = job.labels.data();
      const std::int64_t last = std::ssize(job.labels) - 1;
      if (start >= 0 && start + kPrefixBlock <= last) {
#pragma GCC unroll 16
        for (int at = 0; at < kPrefixBlock; ++at) text[at][lane] = labels[start + at];
        continue;
      }
      for (int at = 0; at < kPrefixBlock; ++at)
        text[at][lane] = labels[std::clamp<std::int64_t>(start + at, 0, last)];
    }
    Bytes least = hn::Set(kTag, 255);
    for (int first = 0; first < kPrefixBlock; first += kColumns) {
      Bytes costs[kMostPrefixLetters][kColumns];
      for (std::size_t letter = 0; letter < job.letters.size(); ++letter) {
        const Bytes label = hn::Set(kTag, static_cast<std::uint8_t>(job.letters[letter]));
        const Bytes if_equal = hn::Set(kTag, job.letters[letter] < 0 ? 1 : 0);
        for (int c = 0; c < kColumns; ++c) {
          costs[letter][c] = hn::IfThenElse(hn::Eq(hn::Load(kTag, text[first + c]), label),
                                            if_equal, hn::Set(kTag, 1));
        }
      }
      Bytes above[kColumns + 1];
      std::fill_n(above, kColumns + 1, hn::Zero(kTag));
#pragma GCC unroll 2
      for (std::size_t row = 0; row < rows.size(); ++row) {
        const Bytes* const cost = costs[rows[row]];
        Bytes left = cells[row];
#pragma GCC unroll 4
        for (int c = 0; c < kColumns; ++c) {
          const Bytes best = hn::Min(hn::Min(above[c], above[c + 1]), left);
          above[c] = left;
          left = hn::SaturatedAdd(best, cost[c]);
        }
        cells[row] = above[kColumns] = left;
      }
      for (int c = 1; c <= kColumns; ++c) least = hn::Min(least, above[c]);
    }
    HWY_ALIGN std::uint8_t sums[kStretches];
    hn::Store(least, kTag, sums);
    for (std::int64_t lane = 0; block >= 0 && lane * blocks + block < std::ssize(flags); ++lane)
      flags[lane * blocks + block] = sums[lane] <= job.limit ? 1 : 0;
    tick(kPrefixBlock * (std::ssize(rows) + kStretches));
  }
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(compress_labels);
HWY_EXPORT(flag_blocks);

void flag_prefix_ends(const PrefixJob& job, std::int64_t from, std::span<std::uint8_t> flags) {
  assert(job.rows.size() <= kMostPrefixRows && job.letters.size() <= kMostPrefixLetters);

  HWY_DYNAMIC_DISPATCH(flag_blocks)(job, from, flags);
}

std::int64_t write_run_symbols(std::span<const std::uint8_t> labels, int before,
                               std::span<const std::uint8_t> symbols, std::uint8_t* out) {
  assert(!labels.empty());

  return HWY_DYNAMIC_DISPATCH(compress_labels)(labels, before, symbols, out);
}

}  // namespace timewarp
#endif
