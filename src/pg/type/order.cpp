// Comparison and hashing of rleseries, for the B-tree and hash operator classes.

#include "core/series/operations.hpp"
#include "pg/glue/datums.hpp"

extern "C" {
#include "common/hashfn.h"
}

namespace timewarp::pg {
namespace {

int order(FunctionCallInfo fcinfo) {
  return compare(BorrowedSeries(PG_GETARG_DATUM(0)).view(),
                 BorrowedSeries(PG_GETARG_DATUM(1)).view());
}

bool equal(FunctionCallInfo fcinfo) {
  return same_series(BorrowedSeries(PG_GETARG_DATUM(0)).view(),
                     BorrowedSeries(PG_GETARG_DATUM(1)).view());
}

// Hash indexes and hash partitions store these values, so they must never change.
std::uint64_t hash(FunctionCallInfo fcinfo, std::uint64_t seed) {
  const BorrowedSeries series(PG_GETARG_DATUM(0));
  const std::span<const std::byte> content = series.view().content();
  return hash_bytes_extended(reinterpret_cast<const unsigned char*>(content.data()),
                             static_cast<int>(content.size()), seed);
}

}  // namespace

TIMEWARP_FUNCTION(rleseries_cmp) { PG_RETURN_INT32(order(fcinfo)); }
TIMEWARP_FUNCTION(rleseries_lt) { PG_RETURN_BOOL(order(fcinfo) < 0); }
TIMEWARP_FUNCTION(rleseries_le) { PG_RETURN_BOOL(order(fcinfo) <= 0); }
TIMEWARP_FUNCTION(rleseries_ge) { PG_RETURN_BOOL(order(fcinfo) >= 0); }
TIMEWARP_FUNCTION(rleseries_gt) { PG_RETURN_BOOL(order(fcinfo) > 0); }
TIMEWARP_FUNCTION(rleseries_eq) { PG_RETURN_BOOL(equal(fcinfo)); }
TIMEWARP_FUNCTION(rleseries_ne) { PG_RETURN_BOOL(!equal(fcinfo)); }
TIMEWARP_FUNCTION(rleseries_hash) { PG_RETURN_UINT32(static_cast<uint32>(hash(fcinfo, 0))); }
TIMEWARP_FUNCTION(rleseries_hash_extended) { PG_RETURN_UINT64(hash(fcinfo, PG_GETARG_INT64(1))); }

}  // namespace timewarp::pg
