// What a call site keeps from row to row only to save time, and gives up when others need the room.
//
// The executor makes a site for each partition, and keeps them all to the end of the query. So when
// a site grows, the oldest of the others are emptied until all together hold no more than work_mem.
// A site that is used again after that is in a loop, and from then on is emptied only to keep all
// within timewarp.max_memory.
#pragma once

#include <boost/intrusive/list.hpp>
#include <cstdint>
#include <optional>

#include "pg/glue/boundary.hpp"

namespace timewarp::pg {

class SiteCacheBase : public boost::intrusive::list_base_hook<
                          boost::intrusive::link_mode<boost::intrusive::auto_unlink>> {
 public:
  // Marks a cache as in use, and charges it with what the current account gains meanwhile.
  class Use {
   public:
    explicit Use(SiteCacheBase& cache) : cache_(cache), held_before_(memory_held()) {
      ++cache.users_;
    }
    ~Use() {
      const std::int64_t gained = memory_held() - held_before_;
      if (gained != 0) cache_.charge(gained);
      --cache_.users_;
    }
    Use(const Use&) = delete;
    Use& operator=(const Use&) = delete;

   private:
    SiteCacheBase& cache_;
    std::int64_t held_before_;
  };

  SiteCacheBase() = default;
  SiteCacheBase(const SiteCacheBase&) = delete;
  SiteCacheBase& operator=(const SiteCacheBase&) = delete;

 protected:
  ~SiteCacheBase();

 private:
  virtual void clear() = 0;
  void charge(std::int64_t bytes);
  void set_held(std::int64_t bytes);
  static void trim();

  std::int64_t held_ = 0;
  int users_ = 0;
  bool was_emptied_ = false;
};

template <typename T>
class SiteCache final : public SiteCacheBase {
 public:
  // Only under a Use.
  T& get() { return value_ ? *value_ : value_.emplace(); }
  [[nodiscard]] const std::optional<T>& if_kept() const { return value_; }

 private:
  void clear() override { value_.reset(); }

  std::optional<T> value_;
};

// Calls body(T&) with the call site's T. Check anything in it against the arguments.
template <typename T, typename Body>
auto with_site_cache(FunctionCallInfo fcinfo, Body body) {
  auto& cache = site_state<SiteCache<T>>(fcinfo);
  const SiteCacheBase::Use use(cache);
  return body(cache.get());
}

}  // namespace timewarp::pg
