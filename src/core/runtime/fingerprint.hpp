// XXH64, Yann Collet's 64-bit hash. Stored tracker state depends on its exact values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace timewarp {

std::uint64_t fingerprint(std::span<const std::byte> bytes, std::uint64_t seed = 0);

}  // namespace timewarp
