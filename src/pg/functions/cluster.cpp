// dtw_cluster(series, k, band, metric, costs, measure, seed), a window function. The first row of a
// partition reads all of it, and keeps a result for each row.
#include <array>

#include "core/eddc/prepared_edit.hpp"
#include "core/groups/clusters.hpp"
#include "core/nearest/prepared_dtw.hpp"
#include "core/nearest/prepared_elastic.hpp"
#include "pg/glue/options.hpp"

extern "C" {
#include "access/htup_details.h"
#include "funcapi.h"
#include "utils/memutils.h"
#include "windowapi.h"
}

namespace timewarp::pg {
namespace {

enum class ClusterMeasure : std::uint8_t { dtw, msm, twe, eddc, edit };
constexpr std::array<std::string_view, 5> kClusterMeasureLabels{"dtw", "msm", "twe", "eddc",
                                                                "edit"};

enum ClusterArgument : std::uint8_t { kSeries, kK, kBand, kMetric, kCosts, kMeasure, kSeed };
constexpr std::array kClusterArgumentNames{"series", "k",       "band", "metric",
                                           "costs",  "measure", "seed"};

class Partition {
 public:
  explicit Partition(FunctionCallInfo fcinfo)
      : window_(PG_WINDOW_OBJECT()),
        size_(server([&] { return WinGetPartitionRowCount(window_); })) {
    if (size_ > INT32_MAX / static_cast<std::int64_t>(2 * sizeof(Membership))) {
      throw Error(ErrorCode::past_limit,
                  "dtw_cluster cannot take " + std::to_string(size_) + " rows",
                  "Cluster a sample, and give each row its nearest medoid.");
    }
    require_memory(static_cast<double>(size_) * (sizeof(Member) + 2 * sizeof(Membership)),
                   "dtw_cluster", "Cluster fewer rows.");
    for (int index = kK; index <= kSeed; ++index) {
      options_[index] = read(index, 0);
      if (index == kCosts && options_[index]) keep_costs();
      if (!get_fn_expr_arg_stable(fcinfo->flinfo, index)) require_same_in_all(index);
    }
  }

  [[nodiscard]] std::int64_t size() const { return size_; }
  [[nodiscard]] std::optional<Datum> option(ClusterArgument index) const { return options_[index]; }

  // A value of variable length is detoasted, and lasts until the next call.
  std::optional<Datum> read(int index, std::int64_t row) {
    tick(256);
    return scratch_.run([&]() -> std::optional<Datum> {
      bool is_null = false;
      const Datum value = WinGetFuncArgInPartition(window_, index, static_cast<int>(row),
                                                   WINDOW_SEEK_HEAD, false, &is_null, nullptr);
      if (is_null) return std::nullopt;
      return index == kSeries || index == kCosts ? PointerGetDatum(PG_DETOAST_DATUM(value)) : value;
    });
  }

 private:
  static std::span<const std::byte> bytes_in(Datum value) { return bytes_of(detoast(value)); }

  void keep_costs() {
    const std::span<const std::byte> bytes = bytes_in(options_[kCosts].value());
    costs_.assign(bytes.begin(), bytes.end());
    options_[kCosts] = PointerGetDatum(costs_.data());
  }

  void require_same_in_all(int index) {
    for (std::int64_t row = 1; row < size_; ++row) {
      const std::optional<Datum> value = read(index, row);
      if (index == kCosts && value ? !same_bytes(bytes_in(*value), costs_)
                                   : value != options_[index]) {
        throw Error(ErrorCode::bad_argument, std::string(kClusterArgumentNames[index]) +
                                                 " must be the same in every row of a partition");
      }
    }
  }

  WindowObject window_;
  std::int64_t size_;
  ScratchContext scratch_;
  std::array<std::optional<Datum>, kClusterArgumentNames.size()> options_;
  Vector<std::byte> costs_;
};

std::unique_ptr<PreparedDistance> distance_for(const Partition& partition) {
  const ClusterMeasure measure = EnumArgument<ClusterMeasure>()
                                     .get(partition.option(kMeasure), kClusterMeasureLabels)
                                     .value_or(ClusterMeasure::dtw);
  const auto refuse = [&](std::initializer_list<ClusterArgument> options) {
    for (const ClusterArgument option : options) {
      if (!partition.option(option)) continue;
      throw Error(ErrorCode::bad_argument,
                  "measure " + std::string(kClusterMeasureLabels[static_cast<int>(measure)]) +
                      " takes no " + kClusterArgumentNames[option]);
    }
  };
  const std::optional<Datum> costs = partition.option(kCosts);
  std::optional<std::int64_t> band;
  if (const std::optional<Datum> given = partition.option(kBand)) band = DatumGetInt64(*given);
  if (measure == ClusterMeasure::dtw) {
    CostArguments arguments;
    arguments.refresh(partition.option(kMetric), costs);
    return std::make_unique<PreparedDtw>(arguments.options(), band);
  }
  if (measure == ClusterMeasure::msm || measure == ClusterMeasure::twe) {
    refuse({kMetric, kCosts});
    return std::make_unique<PreparedElastic>(
        measure == ClusterMeasure::msm ? Elastic(MoveSplitMerge()) : Elastic(TimeWarpEdit()),
        CostOptions(), band);
  }
  refuse({kBand, kMetric});
  using Operations = PreparedEdit::Operations;
  return std::make_unique<PreparedEdit>(
      measure == ClusterMeasure::eddc ? Operations::with_copies : Operations::plain,
      costs ? EditCosts(parse_edit_costs(json_of(*costs))) : EditCosts());
}

// Rows that get NULL keep cluster 0.
void cluster_partition(Partition& partition, std::span<Membership> results) {
  const std::optional<Datum> k = partition.option(kK);
  if (!k) return;
  const ClusterOptions options{.k = DatumGetInt32(*k),
                               .seed = DatumGetUInt64(partition.option(kSeed).value_or(0)),
                               .is_symmetric = !partition.option(kCosts)};
  require_cluster_count(options.k);
  const std::unique_ptr<PreparedDistance> distance = distance_for(partition);
  Vector<OwnedSeries> rows;
  Vector<std::int64_t> positions;
  for (std::int64_t row = 0; row < partition.size(); ++row) {
    const std::optional<Datum> series = partition.read(kSeries, row);
    if (!series) continue;
    rows.emplace_back(series_of(*series));
    positions.push_back(row);
  }
  const Group group(rows);
  const Vector<Membership> places = cluster(group.members(), *distance, options);
  for (std::size_t row = 0; row < rows.size(); ++row)
    results[positions[row]] = places[group.member_of(row)];
}

Datum membership_datum(FunctionCallInfo fcinfo, const Membership& place) {
  auto& columns = site_state<TupleDesc>(fcinfo);
  return server([&] {
    if (columns == nullptr) {
      MemoryContext outer = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
      get_call_result_type(fcinfo, nullptr, &columns);
      MemoryContextSwitchTo(outer);
    }
    std::array values{Int32GetDatum(place.cluster), Float8GetDatum(place.distance),
                      BoolGetDatum(place.is_medoid)};
    std::array<bool, 3> nulls{};
    if (columns == nullptr || columns->natts != 3)
      elog(ERROR, "type dtw_membership has been changed");
    return HeapTupleGetDatum(heap_form_tuple(columns, values.data(), nulls.data()));
  });
}

}  // namespace

TIMEWARP_FUNCTION(dtw_cluster) {
  WindowObject window = PG_WINDOW_OBJECT();
  if (!WindowObjectIsValid(window))
    throw_sqlstate(ERRCODE_FEATURE_NOT_SUPPORTED, "dtw_cluster called outside a window");
  // This memory starts as zeros, and its context ends with the partition.
  auto* const kept = static_cast<Membership**>(
      server([&] { return WinGetPartitionLocalMemory(window, sizeof(void*)); }));
  if (*kept == nullptr) {
    Partition partition(fcinfo);
    auto* const results = static_cast<Membership*>(server([&] {
      return MemoryContextAllocZero(GetMemoryChunkContext(kept),
                                    partition.size() * sizeof(Membership));
    }));
    cluster_partition(partition, {results, static_cast<std::size_t>(partition.size())});
    *kept = results;
  }
  const Membership& place = (*kept)[server([&] { return WinGetCurrentPosition(window); })];
  if (place.cluster == 0) PG_RETURN_NULL();
  return membership_datum(fcinfo, place);
}

}  // namespace timewarp::pg
