// The followers of one connection, bounded in bytes; the least recently used go first.
//
// An entry is found by what it is about, never by which row: so a rollback, another writer or a
// restore cannot make it stale, only unused. An entry is out of the cache while it is being
// updated, so an error or a cancel takes it along.
#pragma once

#include <boost/intrusive/list.hpp>
#include <boost/intrusive/set.hpp>
#include <compare>
#include <memory>

#include "core/series/builder.hpp"
#include "core/track/followers/follower.hpp"

namespace timewarp {

// Entries are not shared between owners, so a hit tells nobody what somebody else wrote.
struct CacheOwner {
  std::uint32_t role = 0;
  std::uint32_t tracker = 0;

  auto operator<=>(const CacheOwner&) const = default;  // NOLINT(modernize-use-nullptr)
};

class CacheEntry : public boost::intrusive::list_base_hook<>,
                   public boost::intrusive::set_base_hook<> {
 public:
  // Allocated under `account`.
  struct Contents {
    String options;
    OwnedSeries reference;
    OwnedSeries series;
    std::unique_ptr<Follower> follower;
  };

  CacheEntry() = default;
  CacheEntry(const CacheEntry&) = delete;
  CacheEntry& operator=(const CacheEntry&) = delete;
  ~CacheEntry() {
    const MemoryScope scope(account);
    contents.reset();
  }

  [[nodiscard]] std::int64_t bytes() const { return account.held + kUncounted; }

  std::pair<CacheOwner, std::uint64_t> key;  // with the fingerprint of the contents
  std::uint8_t method = 0;
  MemoryAccount account;
  std::optional<Contents> contents = Contents();

 private:
  // The entry and its follower themselves, and the heap's overhead.
  static constexpr std::int64_t kUncounted = 2048;
};

class FollowerCache {
 public:
  struct Usage {
    std::int64_t entries = 0;
    std::int64_t bytes = 0;
  };

  explicit FollowerCache(std::int64_t capacity) : capacity_(capacity) {}
  FollowerCache(const FollowerCache&) = delete;
  FollowerCache& operator=(const FollowerCache&) = delete;
  ~FollowerCache() { resize(0); }

  [[nodiscard]] std::int64_t capacity() const { return capacity_; }
  void resize(std::int64_t capacity) noexcept;

  // Removes the entry with this key, if there is one. The caller must check its contents.
  std::unique_ptr<CacheEntry> take(CacheOwner owner, std::uint64_t fingerprint);
  void put(std::unique_ptr<CacheEntry> entry);

  // Of the entries whose role is wanted.
  [[nodiscard]] Usage usage(const std::function<bool(std::uint32_t)>& wanted) const;

 private:
  struct KeyOf {
    using type = decltype(CacheEntry::key);
    const type& operator()(const CacheEntry& entry) const { return entry.key; }
  };

  std::unique_ptr<CacheEntry> remove(CacheEntry& entry) noexcept;

  std::int64_t capacity_;
  std::int64_t bytes_ = 0;
  boost::intrusive::list<CacheEntry> by_age_;  // oldest first
  boost::intrusive::set<CacheEntry, boost::intrusive::key_of_value<KeyOf>> by_key_;
};

}  // namespace timewarp
