#include "core/track/follower_cache.hpp"

namespace timewarp {

void FollowerCache::resize(std::int64_t capacity) noexcept {
  capacity_ = capacity;
  while (bytes_ > capacity_) remove(by_age_.front());
}

std::unique_ptr<CacheEntry> FollowerCache::take(CacheOwner owner, std::uint64_t fingerprint) {
  const auto found = by_key_.find({owner, fingerprint});
  return found == by_key_.end() ? nullptr : remove(*found);
}

void FollowerCache::put(std::unique_ptr<CacheEntry> entry) {
  if (entry->bytes() > capacity_) return;
  take(entry->key.first, entry->key.second);
  bytes_ += entry->bytes();
  by_key_.insert(*entry);
  by_age_.push_back(*entry.release());
  resize(capacity_);
}

std::unique_ptr<CacheEntry> FollowerCache::remove(CacheEntry& entry) noexcept {
  by_key_.erase(by_key_.iterator_to(entry));
  by_age_.erase(by_age_.iterator_to(entry));
  bytes_ -= entry.bytes();
  return std::unique_ptr<CacheEntry>(&entry);
}

FollowerCache::Usage FollowerCache::usage(const std::function<bool(std::uint32_t)>& wanted) const {
  Usage usage;
  for (const CacheEntry& entry : by_key_) {
    tick(16);
    if (!wanted(entry.key.first.role)) continue;
    ++usage.entries;
    usage.bytes += entry.bytes();
  }
  return usage;
}

}  // namespace timewarp
