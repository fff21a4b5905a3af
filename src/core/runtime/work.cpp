#include "core/runtime/work.hpp"

namespace timewarp {
namespace {

PollCallback poll_callback = nullptr;
std::int64_t poll_interval = kPollInterval;
std::uint64_t work_before_interval = 0;

void start_interval(std::int64_t interval) {
  work_before_interval = work_done();
  poll_interval = interval;
  detail::work_until_poll = interval;
}

}  // namespace

void set_poll_callback(PollCallback callback, std::int64_t interval) {
  poll_callback = callback;
  start_interval(interval);
}

void detail::poll() {
  start_interval(poll_interval);
  if (poll_callback != nullptr) poll_callback();
}

std::uint64_t work_done() {
  return work_before_interval + static_cast<std::uint64_t>(poll_interval - detail::work_until_poll);
}

}  // namespace timewarp
