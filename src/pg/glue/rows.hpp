// Set-returning functions that give one row a call, so that a LIMIT above them stops the work.
#pragma once

#include <memory>
#include <span>

#include "pg/glue/site_cache.hpp"

extern "C" {
#include "access/tupdesc.h"
#include "nodes/execnodes.h"
}

namespace timewarp::pg {

// The columns of one result row. None is NULL until it is set so.
struct Row {
  static constexpr int kMaxColumns = 8;

  Datum values[kMaxColumns];
  bool nulls[kMaxColumns];
};

// One scan's rows.
class Cursor {
 public:
  Cursor() = default;
  Cursor(const Cursor&) = delete;
  Cursor& operator=(const Cursor&) = delete;
  virtual ~Cursor() = default;

  // Fills in the next row, or returns false.
  virtual bool next(Row& row) = 0;
};

// Drives a cursor through the server's value-per-call protocol.
class RowStream {
 public:
  RowStream() = default;
  RowStream(const RowStream&) = delete;
  RowStream& operator=(const RowStream&) = delete;
  ~RowStream() { release_cursor(); }

  [[nodiscard]] bool is_open() const { return cursor_ != nullptr; }
  Datum start(FunctionCallInfo fcinfo, SiteCacheBase& site,
              const std::function<std::unique_ptr<Cursor>()>& open);
  Datum next(FunctionCallInfo fcinfo);

 private:
  static void on_shutdown(Datum self);
  void release_cursor();
  void close();

  std::optional<SiteCacheBase::Use> site_use_;
  std::unique_ptr<Cursor> cursor_;
  MemoryAccount account_;
  MemoryContext scan_context_ = nullptr;
  TupleDesc columns_ = nullptr;
};

struct NoSiteState {};

// The whole body of a set-returning function. `open(site)` is called at the start of each scan and
// returns its cursor, or null for no rows. The arguments, and what `open` detoasts, last as long as
// the cursor. `site` is a SiteCache, kept from scan to scan.
template <typename Site = NoSiteState, typename Open>
Datum stream_rows(FunctionCallInfo fcinfo, Open open) {
  struct StreamSite {
    SiteCache<Site> site;
    RowStream stream;  // destroyed first: a cursor may refer to the site
  };
  auto& state = site_state<StreamSite>(fcinfo);
  if (state.stream.is_open()) return state.stream.next(fcinfo);
  return state.stream.start(fcinfo, state.site,
                            [&]() -> std::unique_ptr<Cursor> { return open(state.site.get()); });
}

}  // namespace timewarp::pg
