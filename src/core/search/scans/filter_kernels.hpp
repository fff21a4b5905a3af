// The vector loops of the two filters on one-byte labels: seed_scan.hpp and prefix_scan.hpp.
#pragma once

#include <cstdint>
#include <span>

namespace timewarp {

// Writes symbols[label] for each label that differs from the one before it, and returns how many.
// `before` precedes the first label, or is negative. `labels` is not empty, `out` has room for all
// of them and 16 more, and at least 16 bytes can be read at `symbols`.
std::int64_t write_run_symbols(std::span<const std::uint8_t> labels, int before,
                               std::span<const std::uint8_t> symbols, std::uint8_t* out);

inline constexpr std::int64_t kPrefixBlock = 64;
inline constexpr int kMostPrefixRows = 1280;
inline constexpr int kMostPrefixLetters = 32;

struct PrefixJob {
  std::span<const std::uint8_t> labels;  // the whole text
  // The label of each letter of the prefix, or -1 if the text has none such.
  std::span<const int> letters;
  std::span<const std::uint8_t> rows;  // indexes into `letters`
  std::uint8_t limit;                  // below 255
  std::int64_t lead_in;                // in blocks
};

// For each block of the text from position `from` on, whether the prefix may end in it with at
// most `limit` mismatches. Each lane takes a stretch of the blocks.
void flag_prefix_ends(const PrefixJob& job, std::int64_t from, std::span<std::uint8_t> flags);

}  // namespace timewarp
