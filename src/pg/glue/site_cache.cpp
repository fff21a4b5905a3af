#include "pg/glue/site_cache.hpp"

#include <algorithm>

extern "C" {
#include "miscadmin.h"
}

namespace timewarp::pg {
namespace {

using Caches = boost::intrusive::list<SiteCacheBase, boost::intrusive::constant_time_size<false>>;

// The caches that hold memory, by when they last grew or shrank. Never destroyed: the process may
// exit in the middle of a query.
struct AllCaches {
  Caches never_emptied;
  Caches came_back;
  std::int64_t held = 0;
};

AllCaches& all_caches() {
  static auto* const instance = new AllCaches;
  return *instance;
}

}  // namespace

SiteCacheBase::~SiteCacheBase() { set_held(0); }

void SiteCacheBase::set_held(std::int64_t bytes) {
  AllCaches& all = all_caches();
  all.held += bytes - held_;
  held_ = bytes;
  unlink();
  if (bytes > 0) (was_emptied_ ? all.came_back : all.never_emptied).push_back(*this);
}

void SiteCacheBase::charge(std::int64_t bytes) {
  set_held(std::max<std::int64_t>(held_ + bytes, 0));
  if (bytes > 0) trim();
}

void SiteCacheBase::trim() {
  AllCaches& all = all_caches();
  const auto empty_oldest = [&](Caches& caches, std::int64_t most) {
    for (auto next = caches.begin(); next != caches.end() && all.held > most;) {
      SiteCacheBase& cache = *next++;
      if (cache.users_ > 0) continue;
      // The memory was charged to calls that have ended, not to the one that is running now.
      MemoryAccount ended;
      const MemoryScope scope(ended);
      cache.clear();
      cache.set_held(0);
      cache.was_emptied_ = true;
    }
  };
  const std::int64_t limit = new_account().limit;
  empty_oldest(all.never_emptied, std::min(std::int64_t{work_mem} * 1024, limit));
  empty_oldest(all.came_back, limit);
}

}  // namespace timewarp::pg
