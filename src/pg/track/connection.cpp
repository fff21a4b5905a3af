// timewarp.cache_size, dtw_stats and dtw_stats_reset.
#include "pg/track/connection.hpp"

#include <array>
#include <map>

#include "pg/glue/settings.hpp"
#include "pg/track/audience.hpp"

extern "C" {
#include "access/htup_details.h"
#include "funcapi.h"
}

namespace timewarp::pg {
namespace {

struct Counters {
  std::array<std::int64_t, 3> writes{};  // by Service
  double cells = 0;
};

struct Connection {
  FollowerCache cache{0};
  std::map<Oid, Counters> counters;  // by audience
};

// Never destroyed: the process may exit in the middle of an update.
Connection& connection() {
  static auto* const instance = new Connection;
  return *instance;
}

int cache_size_kb = 256 * 1024;

void resize_cache(int kilobytes, void* /*extra*/) {
  connection().cache.resize(std::int64_t{kilobytes} * 1024);
}

}  // namespace

void define_cache_size() {
  define_setting([](int flags) {
    DefineCustomIntVariable("timewarp.cache_size",
                            "Sets the memory that a connection keeps for edits of tracked series.",
                            "0 turns the cache off.", &cache_size_kb, cache_size_kb, 0,
                            MAX_KILOBYTES, PGC_USERSET, flags | GUC_UNIT_KB, nullptr, resize_cache,
                            nullptr);
  });
}

FollowerCache* connection_cache() { return cache_size_kb == 0 ? nullptr : &connection().cache; }

void count_write(Oid audience, Service service, double cells) {
  Counters& counters = connection().counters[audience];
  ++counters.writes[static_cast<int>(service)];
  counters.cells += cells;
}

TIMEWARP_FUNCTION(dtw_stats) {
  Counters total;
  for (const auto& [audience, counters] : connection().counters) {
    if (!is_in_audience(audience)) continue;
    for (std::size_t i = 0; i < total.writes.size(); ++i) total.writes[i] += counters.writes[i];
    total.cells += counters.cells;
  }
  const FollowerCache::Usage usage = connection().cache.usage(is_in_audience);
  std::array values{
      Int64GetDatum(total.writes[static_cast<int>(Service::append)]),
      Int64GetDatum(total.writes[static_cast<int>(Service::edit)]),
      Int64GetDatum(total.writes[static_cast<int>(Service::recompute)]),
      Int64GetDatum(total.cells < 0x1p63 ? static_cast<int64>(total.cells) : INT64_MAX),
      Int64GetDatum(usage.entries),
      Int64GetDatum(usage.bytes)};
  std::array<bool, values.size()> nulls{};
  return server([&] {
    TupleDesc columns = nullptr;
    if (get_call_result_type(fcinfo, nullptr, &columns) != TYPEFUNC_COMPOSITE ||
        columns->natts != std::ssize(values)) {
      elog(ERROR, "return type must be a row of six columns");
    }
    return HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(columns), values.data(), nulls.data()));
  });
}

TIMEWARP_FUNCTION(dtw_stats_reset) {
  std::erase_if(connection().counters, [](const auto& item) { return is_in_audience(item.first); });
  PG_RETURN_VOID();
}

}  // namespace timewarp::pg
