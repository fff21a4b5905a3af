// What the index holds for a row, in index format 1: a summary of 64 bytes and, apart from it, a
// copy at a byte an element. docs/storage.md describes both for users.
//
// A byte b stands for the mean of one of the series' Parts, which is within kHalfStep steps of
// low + b * step. A whole copy has a part for each element. Where that would not fit a page, or
// would be over a seventh of the stored series, the copy is coarser.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "core/runtime/memory.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// Half a step, and more than the rounding of a mean of kMaxRuns numbers.
inline constexpr double kHalfStep = 0.501;
// Numbers further apart than this are not bounded: their squares would overflow float4.
inline constexpr double kWidestSpread = 0x1p58;
inline constexpr int kSummaryMeans = 32;
inline constexpr int kMostCopyBytes = 8120;

// An item on a page, of the table or of the index.
struct Location {
  std::uint16_t page_high = 0;
  std::uint16_t page_low = 0;
  std::uint16_t item = 0;  // from 1; 0 means nowhere

  static Location of(std::uint32_t page, std::uint16_t item) {
    return {static_cast<std::uint16_t>(page >> 16), static_cast<std::uint16_t>(page), item};
  }
  [[nodiscard]] std::uint32_t page() const { return std::uint32_t{page_high} << 16 | page_low; }
  bool operator==(const Location&) const = default;
};

enum class Content : std::uint8_t { null = 0, empty = 1, unbounded = 2, numbers = 3 };

struct Summary {
  double low = 0;
  float step = 0;
  std::uint32_t length = 0;
  Location row;
  Location copy;
  std::uint16_t copy_parts = 0;  // of each channel; 0 if there is no copy
  Content content = Content::null;
  std::uint8_t channels = 0;
  std::array<std::uint8_t, kSummaryMeans> means{};  // channel by channel
};
static_assert(sizeof(Summary) == 64);

// A summary covers the first few channels, and shares its means among them.
inline int summary_channels(int channels) { return std::min(channels, 8); }
inline std::int64_t summary_parts(std::int64_t length, int channels) {
  return std::min<std::int64_t>(length, kSummaryMeans / summary_channels(channels));
}

// A copy is this header, a float8 `low` for each channel, and then each channel's bytes, with
// zeros up to a multiple of 8.
struct CopyHeader {
  Location row;
  std::uint16_t parts = 0;
  float step = 0;
  std::uint32_t checksum = 0;  // set by whoever stores it
};
static_assert(sizeof(CopyHeader) == 16);

class CopyView {
 public:
  static std::int64_t plane_bytes(std::int64_t parts) { return (parts + 7) / 8 * 8; }
  static std::int64_t size(std::int64_t parts, int channels) {
    return std::int64_t{sizeof(CopyHeader)} + channels * (8 + plane_bytes(parts));
  }

  // `bytes` is 8-byte aligned, and has the size() for its parts.
  CopyView(std::span<const std::byte> bytes, int channels) : bytes_(bytes), channels_(channels) {}

  [[nodiscard]] const CopyHeader& header() const {
    return *reinterpret_cast<const CopyHeader*>(bytes_.data());
  }
  [[nodiscard]] double low(int channel) const {
    return reinterpret_cast<const double*>(&header() + 1)[channel];
  }
  [[nodiscard]] const std::uint8_t* plane(int channel) const {
    return reinterpret_cast<const std::uint8_t*>(bytes_.data()) + size(0, channels_) +
           channel * plane_bytes(header().parts);
  }

 private:
  std::span<const std::byte> bytes_;
  int channels_;
};

struct Sketch {
  // No series stands for NULL. Time follows the runs.
  Sketch(const std::optional<Series>& series, Location row);

  Summary summary;         // whoever stores the copy sets summary.copy
  Vector<std::byte> copy;  // may be empty
};

}  // namespace timewarp
