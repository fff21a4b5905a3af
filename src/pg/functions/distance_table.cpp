#include "pg/functions/distance_table.hpp"

#include <algorithm>
#include <array>

extern "C" {
#include "catalog/pg_proc.h"
#include "utils/builtins.h"
#include "utils/syscache.h"
}

namespace timewarp::pg {
namespace {

double time_of_dtw(SeriesSize a, SeriesSize b, std::optional<std::int64_t> band) {
  return estimate_times(a, b, band).best();
}

constexpr std::array kDistances{
    DistanceInfo{.entry_point = "dtw",
                 .argument_count = 7,
                 .cutoff = 4,
                 .band = 2,
                 .metric = 3,
                 .costs = 5,
                 .either_can_be_query = true,
                 .time = time_of_dtw},
    DistanceInfo{.entry_point = "dtw_substring",
                 .argument_count = 5,
                 .cutoff = 2,
                 .metric = 3,
                 .costs = 4,
                 .time = time_of_dtw},
};

static_assert(std::all_of(kDistances.begin(), kDistances.end(), [](const DistanceInfo& info) {
  return info.argument_count <= DistanceInfo::kMostArguments;
}));

}  // namespace

const DistanceInfo* distance_info(Oid function) {
  HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
  if (!HeapTupleIsValid(tuple)) return nullptr;
  bool is_null = false;
  const Datum source = SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_prosrc, &is_null);
  const std::string_view symbol = is_null ? "" : TextDatumGetCString(source);
  ReleaseSysCache(tuple);
  for (const DistanceInfo& info : kDistances) {
    if (info.entry_point == symbol) return &info;
  }
  return nullptr;
}

}  // namespace timewarp::pg
