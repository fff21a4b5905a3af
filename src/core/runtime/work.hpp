// Counts work and polls for cancellation. Every loop whose length depends on the input calls
// tick(); tests read the count to check how an algorithm grows.
//
// The state is global because a backend has one thread.
#pragma once

#include <cstdint>

namespace timewarp {

// May throw to cancel the work, or return to let it go on.
using PollCallback = void (*)();

// A unit is a table cell or a step of similar size, so this is well under a millisecond.
inline constexpr std::int64_t kPollInterval = std::int64_t{1} << 16;

void set_poll_callback(PollCallback callback, std::int64_t interval = kPollInterval);

namespace detail {
inline std::int64_t work_until_poll = kPollInterval;
void poll();
}  // namespace detail

inline void tick(std::int64_t units = 1) {
  detail::work_until_poll -= units;
  if (detail::work_until_poll <= 0) [[unlikely]] {
    detail::poll();
  }
}

// Counts work where nothing may be thrown. The next tick() polls if that is due.
inline void tick_later(std::int64_t units) { detail::work_until_poll -= units; }

// All units passed to tick() so far. It wraps around, so take differences.
std::uint64_t work_done();

}  // namespace timewarp
