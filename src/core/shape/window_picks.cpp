#include "core/shape/window_picks.hpp"

#include <algorithm>
#include <cmath>

namespace timewarp {
namespace {

double just_below(double sum) { return std::nextafter(sum, -1.0); }

}  // namespace

double WindowPicks::limit_for(std::int64_t first, std::int64_t last) {
  if (!chain_.empty() && first >= chain_.back().start + length_) settle();
  if (chain_.empty() || last >= chain_.back().start + length_) return limit_;
  return just_below(chain_.back().sum);
}

void WindowPicks::offer(std::int64_t start, double sum) {
  if (sum <= limit_for(start, start)) chain_.push_back({sum, start});
}

void WindowPicks::offer_equal(std::int64_t first, std::int64_t last, double sum) {
  for (std::int64_t start = first; start <= last; start = chain_.back().start + length_) {
    offer(start, sum);
    if (chain_.empty()) return;
  }
}

void WindowPicks::settle() {
  std::int64_t taken = chain_.back().start + length_;
  for (; !chain_.empty(); chain_.pop_back()) {
    tick(16);
    if (chain_.back().start + length_ > taken) continue;
    taken = chain_.back().start;
    picks_.push_back(chain_.back());
    std::push_heap(picks_.begin(), picks_.end());
    if (std::ssize(picks_) > count_) {
      std::pop_heap(picks_.begin(), picks_.end());
      picks_.pop_back();
    }
  }
  if (std::ssize(picks_) == count_) limit_ = just_below(picks_.front().sum);
}

Vector<WindowPicks::Pick> WindowPicks::finish() {
  if (!chain_.empty()) settle();
  std::sort(picks_.begin(), picks_.end(), [](const Pick& a, const Pick& b) {
    tick();
    return a < b;
  });
  return std::move(picks_);
}

}  // namespace timewarp
