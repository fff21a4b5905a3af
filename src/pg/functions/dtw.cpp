// dtw and the <-> operator.
#include "pg/functions/dtw.hpp"

#include <array>

#include "core/nearest/cascade.hpp"
#include "core/nearest/fixed_query.hpp"
#include "pg/glue/options.hpp"

extern "C" {
#include "nodes/primnodes.h"
}

namespace timewarp::pg {
namespace {

constexpr std::array<std::string_view, 4> kMethodLabels{"auto", "dense", "borders", "runs"};
constexpr int kCutoffIndex = 4;

struct DtwSite {
  std::array<SeriesArgument, 2> series;
  ScoringArguments scoring;
  EnumArgument<DtwMethod> method;
  Cascade cascade;
  Stage last_stage = Stage::table;

  bool called = false;
  std::optional<int> varying;  // the only argument but the cutoff that changes
  std::optional<FixedQuery> fixed;
};

// A parameter does not count as a constant: PL/pgSQL changes it under the same call site.
std::optional<int> only_varying_series(const FmgrInfo& site) {
  if (site.fn_expr == nullptr || !IsA(site.fn_expr, FuncExpr)) return std::nullopt;
  const List* const arguments = castNode(FuncExpr, site.fn_expr)->args;
  std::optional<int> varying;
  for (int index = 0; index < list_length(arguments); ++index) {
    if (index == kCutoffIndex || IsA(list_nth(arguments, index), Const)) continue;
    if (varying || index > 1) return std::nullopt;
    varying = index;
  }
  return varying;
}

// The bounds read a series' first cache lines and its last, and then mostly wait for memory. Pages
// that were read in order tend to lie in neighbouring buffers, so the same place one page on is
// likely to be wanted a few rows from now. A wrong guess does no harm.
// GCC drops a call whose only effect is to prefetch, unless it is inlined.
[[gnu::always_inline]] inline void prefetch_for_bounds(Datum series) {
  constexpr std::uintptr_t kLine = 64;
  constexpr std::uintptr_t kHead = 7 * kLine;
  if (VARATT_IS_EXTENDED(DatumGetPointer(series))) return;
  const std::uintptr_t size = VARSIZE(DatumGetPointer(series));
  for (const std::uintptr_t start : {series, series + BLCKSZ}) {
    // From a line earlier, for the row's header.
    for (std::uintptr_t at = 0; at < kHead; at += kLine) {
      __builtin_prefetch(reinterpret_cast<void*>(start - kLine + at), 0, 2);
    }
    __builtin_prefetch(reinterpret_cast<void*>(start + size - 1), 0, 2);
  }
}

double general_distance(DtwSite& site, FunctionCallInfo fcinfo, const Series& a, const Series& b,
                        double cutoff) {
  DtwOptions options{.cutoff = cutoff};
  std::optional<Datum> metric;
  std::optional<Datum> costs;
  if (PG_NARGS() > 2) {
    options.band = int64_arg(fcinfo, 2);
    metric = optional_arg(fcinfo, 3);
    costs = optional_arg(fcinfo, 5);
    options.method =
        site.method.get(optional_arg(fcinfo, 6), kMethodLabels).value_or(DtwMethod::automatic);
  }
  const Scoring& scoring = site.scoring.get(a, metric, costs);
  const double distance = site.cascade.distance(scoring, a, b, options);
  site.last_stage = site.cascade.last_stage();

  if (!site.called) site.varying = only_varying_series(*fcinfo->flinfo);
  site.called = true;
  if (site.varying && !site.fixed && cutoff < kInfinity) {
    const bool query_is_first = *site.varying == 1;
    const Series& query = query_is_first ? a : b;
    if (FixedQuery::covers(scoring, query, options)) {
      site.fixed.emplace(scoring, query, query_is_first, options.band);
    }
  }
  return distance;
}

}  // namespace

// dtw(a, b, band, metric, cutoff, costs, method); the operator passes only a and b.
TIMEWARP_FUNCTION(dtw) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  auto& site = site_state<DtwSite>(fcinfo);
  const double cutoff =
      PG_NARGS() > 2 ? float8_arg(fcinfo, kCutoffIndex).value_or(kInfinity) : kInfinity;
  const auto series = [&](int index) { return site.series[index].get(PG_GETARG_DATUM(index)); };
  if (!site.fixed) PG_RETURN_FLOAT8(general_distance(site, fcinfo, series(0), series(1), cutoff));

  const int index = *site.varying;
  prefetch_for_bounds(PG_GETARG_DATUM(index));
  const Series other = series(index);
  if (const std::optional<double> distance = site.fixed->distance(other, cutoff)) {
    site.last_stage = site.fixed->last_stage();
    PG_RETURN_FLOAT8(*distance);
  }
  PG_RETURN_FLOAT8(index == 0 ? general_distance(site, fcinfo, other, series(1), cutoff)
                              : general_distance(site, fcinfo, series(0), other, cutoff));
}

void promise_one_series_varies(FunctionCallInfo call, int index) {
  if (call->flinfo->fn_addr != dtw) return;
  auto& site = site_state<DtwSite>(call);
  site.called = true;
  site.varying = index;
  site.fixed.reset();
}

Stage last_stage(const FmgrInfo& site) {
  if (site.fn_addr != dtw || site.fn_extra == nullptr) return Stage::table;
  return static_cast<const DtwSite*>(site.fn_extra)->last_stage;
}

}  // namespace timewarp::pg
