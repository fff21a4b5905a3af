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

// A search leaves a run after a few times the pattern's length.
double searched_length(SeriesSize pattern, SeriesSize series) {
  return std::min(static_cast<double>(series.length),
                  8 * static_cast<double>(pattern.length) * static_cast<double>(series.runs));
}

double time_of_find(SeriesSize pattern, SeriesSize series, std::optional<std::int64_t> /*band*/) {
  return step_time::kFindCell * static_cast<double>(pattern.length) *
         searched_length(pattern, series);
}

double time_of_shape(SeriesSize pattern, SeriesSize series, std::optional<std::int64_t> band) {
  const auto length = static_cast<double>(pattern.length);
  const double width = std::min(length, 2 * static_cast<double>(band.value_or(pattern.length)) + 1);
  return (step_time::kShapeWindow + step_time::kShapeWindowCell * length * width) *
         searched_length(pattern, series);
}

double time_of_elastic(SeriesSize a, SeriesSize b, std::optional<std::int64_t> band) {
  return estimate_times(a, b, band, {}, step_time::kElasticCell).dense;
}

// Its arguments end with band and cutoff. If it takes a metric, costs follow that.
constexpr DistanceInfo elastic_row(std::string_view entry_point, int argument_count,
                                   int metric = DistanceInfo::kAbsent) {
  return {.entry_point = entry_point,
          .argument_count = argument_count,
          .cutoff = argument_count - 1,
          .band = argument_count - 2,
          .metric = metric,
          .costs = metric == DistanceInfo::kAbsent ? metric : metric + 1,
          .either_can_be_query = true,
          .is_indexed = entry_point == "adtw",
          .time = time_of_elastic};
}

constexpr std::array kDistances{
    DistanceInfo{.entry_point = "dtw",
                 .argument_count = 7,
                 .cutoff = 4,
                 .band = 2,
                 .metric = 3,
                 .costs = 5,
                 .either_can_be_query = true,
                 .is_indexed = true,
                 .time = time_of_dtw},
    DistanceInfo{.entry_point = "dtw_substring",
                 .argument_count = 5,
                 .cutoff = 2,
                 .metric = 3,
                 .costs = 4,
                 .time = time_of_dtw},
    DistanceInfo{.entry_point = "dtw_find_distance",
                 .argument_count = 6,
                 .cutoff = 3,
                 .metric = 4,
                 .costs = 5,
                 .time = time_of_find},
    DistanceInfo{.entry_point = "dtw_shape_distance",
                 .argument_count = 4,
                 .cutoff = 3,
                 .band = 2,
                 .time = time_of_shape},
    elastic_row("adtw", /*argument_count=*/7, /*metric=*/3),
    elastic_row("dtw_open", /*argument_count=*/10, /*metric=*/6),
    elastic_row("dtw_normalized", /*argument_count=*/4),
    elastic_row("msm", /*argument_count=*/5),
    elastic_row("twe", /*argument_count=*/6),
    elastic_row("erp", /*argument_count=*/5),
    elastic_row("lcss", /*argument_count=*/5),
    elastic_row("frechet", /*argument_count=*/4),
};

static_assert(std::all_of(kDistances.begin(), kDistances.end(), [](const DistanceInfo& info) {
  return info.argument_count <= DistanceInfo::kMostArguments;
}));

double time_of_edit(SeriesSize a, SeriesSize b, std::optional<std::int64_t> /*band*/) {
  return step_time::kEditCell * static_cast<double>(a.length) * static_cast<double>(b.length);
}

double time_of_eddc(SeriesSize a, SeriesSize b, std::optional<std::int64_t> /*band*/) {
  const auto length = static_cast<double>(std::max(a.length, b.length));
  return step_time::kEddcSplit * length * length * static_cast<double>(std::max(a.runs, b.runs));
}

constexpr auto kOthers = std::to_array<std::pair<std::string_view, CallTime>>({
    {"dtw_path", time_of_dtw},
    {"dtw_segments", time_of_dtw},
    {"dtw_svg", time_of_dtw},
    {"dtw_warp", time_of_dtw},
    {"dtw_search", time_of_dtw},
    {"kdtw_search", time_of_dtw},
    {"dtw_substring_approx", time_of_dtw},
    {"dtw_sliding", time_of_dtw},
    {"dtw_find", time_of_find},
    {"dtw_shape_search", time_of_shape},
    {"rle_edit_distance", time_of_edit},
    {"eddc", time_of_eddc},
    {"eddc_script", time_of_eddc},
});

std::string_view entry_point_of(Oid function) {
  HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
  if (!HeapTupleIsValid(tuple)) return {};
  bool is_null = false;
  const Datum source = SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_prosrc, &is_null);
  const std::string_view symbol = is_null ? "" : TextDatumGetCString(source);
  ReleaseSysCache(tuple);
  return symbol;
}

}  // namespace

const DistanceInfo* distance_info(Oid function) {
  const std::string_view symbol = entry_point_of(function);
  for (const DistanceInfo& info : kDistances) {
    if (info.entry_point == symbol) return &info;
  }
  return nullptr;
}

CallTime time_of_other(Oid function) {
  const std::string_view symbol = entry_point_of(function);
  for (const auto& [entry_point, time] : kOthers) {
    if (entry_point == symbol) return time;
  }
  return nullptr;
}

}  // namespace timewarp::pg
