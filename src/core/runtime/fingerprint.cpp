#include "core/runtime/fingerprint.hpp"

#include <algorithm>

// The state of a hash is on the stack, and its size is not part of the shared library's interface.
#define XXH_INLINE_ALL
#include <xxhash.h>

#include "core/runtime/work.hpp"

namespace timewarp {

std::uint64_t fingerprint(std::span<const std::byte> bytes, std::uint64_t seed) {
  constexpr std::size_t kBytesAUnit = 32;
  XXH64_state_t state;
  XXH64_reset(&state, seed);
  while (!bytes.empty()) {
    const std::size_t count = std::min(bytes.size(), kBytesAUnit * kPollInterval);
    XXH64_update(&state, bytes.data(), count);
    bytes = bytes.subspan(count);
    tick(static_cast<std::int64_t>(count / kBytesAUnit));
  }
  return XXH64_digest(&state);
}

}  // namespace timewarp
