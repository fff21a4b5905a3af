// Drops the repeats from a stretch of one-byte labels, a vector at a time.
#pragma once

#include <cstdint>
#include <span>

namespace timewarp {

// Writes symbols[label] for each label that differs from the one before it, and returns how many.
// `before` precedes the first label, or is negative. `labels` is not empty, `out` has room for all
// of them, and at least 16 bytes can be read at `symbols`.
std::int64_t write_run_symbols(std::span<const std::uint8_t> labels, int before,
                               std::span<const std::uint8_t> symbols, std::uint8_t* out);

}  // namespace timewarp
