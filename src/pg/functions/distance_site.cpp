#include "pg/functions/distance_site.hpp"

#include <array>
#include <stdexcept>
#include <utility>

#include "pg/functions/distance_table.hpp"
#include "pg/glue/options.hpp"
#include "pg/glue/site_cache.hpp"

extern "C" {
#include "nodes/primnodes.h"
}

namespace timewarp::pg {
namespace {

// A query is copied, to be known again, if it takes at most this share of the memory limit.
constexpr std::int64_t kLimitOverKeptQuery = 16;

// The one series that is not a constant, if all other arguments but the cutoff are. A parameter
// does not count as a constant: PL/pgSQL changes it under the same call site.
std::optional<int> only_varying_series(const FmgrInfo& site, const DistanceInfo& info) {
  const List* arguments = NIL;
  if (site.fn_expr == nullptr) return std::nullopt;
  if (IsA(site.fn_expr, FuncExpr)) arguments = castNode(FuncExpr, site.fn_expr)->args;
  if (IsA(site.fn_expr, OpExpr)) arguments = castNode(OpExpr, site.fn_expr)->args;
  std::optional<int> varying;
  for (int index = 0; index < list_length(arguments); ++index) {
    if (index == info.cutoff || IsA(list_nth(arguments, index), Const)) continue;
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

class DistanceSite {
 public:
  double distance(FunctionCallInfo fcinfo, PrepareDistance prepare) {
    if (info_ == nullptr) identify(*fcinfo->flinfo);
    const double cutoff = float8_arg(fcinfo, info_->cutoff).value_or(kInfinity);
    if (is_settled_) {
      const Datum other = PG_GETARG_DATUM(1 - query_index_);
      if (cutoff < kInfinity) prefetch_for_bounds(other);
      return prepared_->distance(series_[1 - query_index_].get(other), cutoff);
    }
    refresh_options(fcinfo, prepare);
    const std::array series{series_[0].get(PG_GETARG_DATUM(0)), series_[1].get(PG_GETARG_DATUM(1))};
    refresh_query(series);
    is_settled_ = query_is_kept_ && only_varying_ == 1 - query_index_;
    return prepared_->distance(series[1 - query_index_], cutoff);
  }

  void promise_one_varies(int index) {
    only_varying_ = index;
    is_settled_ = false;
  }

  [[nodiscard]] Stage last_stage() const {
    return prepared_ ? prepared_->last_stage() : Stage::table;
  }

 private:
  void identify(const FmgrInfo& site) {
    info_ = server([&] { return distance_info(site.fn_oid); });
    if (info_ == nullptr) throw std::logic_error("the function is not in the table of distances");
    if (!only_varying_) only_varying_ = only_varying_series(site, *info_);
  }

  void refresh_options(FunctionCallInfo fcinfo, PrepareDistance prepare) {
    // After an error below, the site starts afresh.
    std::unique_ptr<PreparedDistance> before = std::move(prepared_);
    bool changed =
        costs_.refresh(optional_arg(fcinfo, info_->metric), optional_arg(fcinfo, info_->costs));
    for (int index = 2; index < std::min<int>(PG_NARGS(), info_->argument_count); ++index) {
      if (index == info_->cutoff || index == info_->costs) continue;
      const std::optional<Datum> option = optional_arg(fcinfo, index);
      changed = std::exchange(options_[index], option) != option || changed;
    }
    if (before && !changed) {
      prepared_ = std::move(before);
      return;
    }
    before.reset();
    query_is_kept_ = false;
    prepared_ = prepare(fcinfo, costs_.options());
  }

  void refresh_query(const std::array<Series, 2>& series) {
    const bool on_varying_side = info_->either_can_be_query && only_varying_ == query_index_;
    if (query_is_kept_ && !on_varying_side && same_series(query_.view(), series[query_index_])) {
      return;
    }
    // If one side has changed, the other may be the one that stays.
    if (info_->either_can_be_query) query_index_ = 1 - only_varying_.value_or(query_index_);
    const Series& query = series[query_index_];
    const bool keep = std::ssize(query.stored()) <= memory_available() / kLimitOverKeptQuery;
    query_is_kept_ = false;
    if (keep) query_.assign(query);
    prepared_->set_query(keep ? query_.view() : query,
                         query_index_ == 0 ? QuerySide::first : QuerySide::second);
    query_is_kept_ = keep;
  }

  const DistanceInfo* info_ = nullptr;
  std::optional<int> only_varying_;
  bool is_settled_ = false;  // nothing but the other series and the cutoff needs a look

  std::array<SeriesArgument, 2> series_;
  CostArguments costs_;
  std::array<std::optional<Datum>, DistanceInfo::kMostArguments> options_;
  int query_index_ = 0;
  bool query_is_kept_ = false;  // `prepared_` has query_
  OwnedSeries query_;
  std::unique_ptr<PreparedDistance> prepared_;
};

}  // namespace

Datum call_distance(FunctionCallInfo fcinfo, PrepareDistance prepare) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  PG_RETURN_FLOAT8(with_site_cache<DistanceSite>(
      fcinfo, [&](DistanceSite& site) { return site.distance(fcinfo, prepare); }));
}

void promise_one_series_varies(FunctionCallInfo call, int index) {
  with_site_cache<DistanceSite>(call, [&](DistanceSite& site) { site.promise_one_varies(index); });
}

Stage last_stage(const FmgrInfo& site) {
  if (site.fn_extra == nullptr) return Stage::table;
  const auto& kept = static_cast<const SiteCache<DistanceSite>*>(site.fn_extra)->if_kept();
  return kept ? kept->last_stage() : Stage::table;
}

}  // namespace timewarp::pg
