#include "pg/rollup/query.hpp"

#include <map>

extern "C" {
#include "access/htup_details.h"
#include "access/xact.h"
#include "jit/jit.h"
#include "optimizer/cost.h"
#include "utils/plancache.h"
#include "utils/snapmgr.h"
}

namespace timewarp::pg {
namespace {

constexpr std::size_t kMostPlansKept = 256;
constexpr int kRowsAtOnce = 500;

// A plan that is made while a table is small must still be good once it has grown, so it has to use
// an index if there is one. Where there is none, the cost of a forbidden scan would set off JIT.
class PlanForIndexes {
 public:
  PlanForIndexes() { enable_seqscan = jit_enabled = false; }
  ~PlanForIndexes() {
    enable_seqscan = seqscan_;
    jit_enabled = jit_;
  }
  PlanForIndexes(const PlanForIndexes&) = delete;
  PlanForIndexes& operator=(const PlanForIndexes&) = delete;

 private:
  bool seqscan_ = enable_seqscan;
  bool jit_ = jit_enabled;
};

// A renamed table or column changes the text, and the server replans after any other change.
std::shared_ptr<_SPI_plan> kept_plan(const std::string& text, std::vector<Oid>& types) {
  using Plans = std::map<std::pair<std::string, std::vector<Oid>>, std::shared_ptr<_SPI_plan>>;
  static auto& plans = *new Plans;
  if (plans.size() > kMostPlansKept) plans.clear();
  std::shared_ptr<_SPI_plan>& kept = plans[{text, types}];
  if (!kept) {
    SPIPlanPtr plan = server([&] {
      SPIPlanPtr made = SPI_prepare_cursor(text.c_str(), static_cast<int>(types.size()),
                                           types.data(), CURSOR_OPT_GENERIC_PLAN);
      if (made == nullptr || SPI_keepplan(made) != 0)
        elog(ERROR, "cannot prepare %s", text.c_str());
      return made;
    });
    kept.reset(plan, SPI_freeplan);
  }
  return kept;
}

// Server code.
Snapshot snapshot_for(Sees sees) {
  CommandCounterIncrement();
  return sees == Sees::all_committed ? GetLatestSnapshot() : GetTransactionSnapshot();
}

// Visits and frees the rows that SPI has just returned.
std::uint64_t take_rows(const Query::Visit& visit) {
  SPITupleTable* const rows = SPI_tuptable;
  const std::uint64_t count = SPI_processed;
  for (std::uint64_t i = 0; visit && i < count; ++i) visit(rows->vals[i], rows->tupdesc);
  server([&] { SPI_freetuptable(rows); });
  return count;
}

}  // namespace

SPIPlanPtr Query::plan() {
  if (!plan_) plan_ = kept_plan(text_, types_);
  const PlanForIndexes settings;
  server([&] { ReleaseCachedPlan(SPI_plan_get_cached_plan(plan_.get()), CurrentResourceOwner); });
  return plan_.get();
}

std::uint64_t Query::run(Values values, Sees sees, const Visit& visit) {
  SPIPlanPtr ready = plan();
  server([&] {
    const int result = SPI_execute_snapshot(ready, const_cast<Datum*>(values.data()), nullptr,
                                            snapshot_for(sees), InvalidSnapshot,
                                            /*read_only=*/false, /*fire_triggers=*/true, 0);
    if (result < 0) elog(ERROR, "%s in %s", SPI_result_code_string(result), text_.c_str());
  });
  return take_rows(visit);
}

void Query::stream(Values values, Sees sees, const Visit& visit) {
  SPIPlanPtr ready = plan();
  Portal cursor = server([&] {
    PushCopiedSnapshot(snapshot_for(sees));
    UpdateActiveSnapshotCommandId();
    Portal opened = SPI_cursor_open(nullptr, ready, const_cast<Datum*>(values.data()), nullptr,
                                    /*read_only=*/true);
    PopActiveSnapshot();
    // A user's trigger on the rollup may run between two fetches, and must not close it.
    PinPortal(opened);
    return opened;
  });
  do {
    server([&] { SPI_cursor_fetch(cursor, /*forward=*/true, kRowsAtOnce); });
  } while (take_rows(visit) == kRowsAtOnce);
  server([&] {
    UnpinPortal(cursor);
    SPI_cursor_close(cursor);
  });
}

std::optional<Datum> field_of(HeapTuple row, TupleDesc columns, int column) {
  bool is_null = false;
  const Datum value = heap_getattr(row, column, columns, &is_null);
  return is_null ? std::nullopt : std::optional(value);
}

}  // namespace timewarp::pg
