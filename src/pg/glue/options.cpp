#include "pg/glue/options.hpp"

#include <algorithm>
#include <utility>

#include "core/runtime/error.hpp"
#include "pg/glue/shared_costs.hpp"

extern "C" {
#include "utils/builtins.h"
#include "utils/jsonb.h"
}

namespace timewarp::pg {
namespace {

void read_container(JsonbContainer* container, int depth, JsonValue& out);

void read_value(const JsonbValue& value, int depth, JsonValue& out) {
  if (value.type == jbvNumeric) {
    out.type = JsonValue::Type::number;
    out.number = DatumGetFloat8(server([&] {
      return DirectFunctionCall1(numeric_float8_no_overflow, NumericGetDatum(value.val.numeric));
    }));
  } else if (value.type == jbvBinary && depth < kMaxJsonDepth) {
    read_container(value.val.binary.data, depth + 1, out);
  }
}

void read_container(JsonbContainer* container, int depth, JsonValue& out) {
  if (!JsonContainerIsObject(container)) return;
  out.type = JsonValue::Type::object;
  out.members.reserve(JsonContainerSize(container));
  JsonbIterator* iterator = server([&] { return JsonbIteratorInit(container); });
  JsonbValue value;
  while (const auto token = server([&] { return JsonbIteratorNext(&iterator, &value, true); })) {
    if (token == WJB_KEY) {
      out.members.emplace_back().key.assign(value.val.string.val, value.val.string.len);
    } else if (token == WJB_VALUE) {
      read_value(value, depth, out.members.back());
    }
    tick(64);
  }
}

}  // namespace

std::span<const std::byte> ArgumentKey::identity_of(std::optional<Datum> datum) {
  if (!datum) return {};
  const auto* value = reinterpret_cast<const varlena*>(DatumGetPointer(*datum));
  // A pointer into memory may be reused for other content.
  return bytes_of(VARATT_IS_EXTERNAL(value) && !VARATT_IS_EXTERNAL_ONDISK(value) ? detoast(*datum)
                                                                                 : value);
}

bool ArgumentKey::matches(std::span<const std::byte> identity) const {
  return valid_ && same_bytes(identity, identity_);
}

Series SeriesArgument::get(Datum datum) {
  if (!VARATT_IS_EXTERNAL_ONDISK(DatumGetPointer(datum))) return series_of(datum);
  std::optional<Series> fetched;
  if (key_.refresh(datum, [&] { fetched = series_of(datum); })) {
    // Most values come only once, so the copy waits until one comes again.
    detoasted_ = OwnedSeries();
    return *fetched;
  }
  if (detoasted_.view().empty()) {
    const Series series = series_of(datum);
    if (std::ssize(series.stored()) > memory_available() / 4) return series;
    detoasted_ = OwnedSeries(series);
  }
  return detoasted_.view();
}

int enum_index(Oid value, std::span<const std::string_view> labels) {
  const std::string_view label = DatumGetCString(
      server([&] { return DirectFunctionCall1(enum_out, ObjectIdGetDatum(value)); }));
  const auto found = std::find(labels.begin(), labels.end(), label);
  if (found == labels.end()) {
    throw Error(ErrorCode::bad_argument, "unknown option " + in_quotes(label));
  }
  return static_cast<int>(found - labels.begin());
}

JsonValue json_of(Datum jsonb) {
  JsonValue document;
  read_container(&reinterpret_cast<Jsonb*>(detoast(jsonb))->root, 1, document);
  return document;
}

bool CostArguments::refresh(std::optional<Datum> metric, std::optional<Datum> costs) {
  const std::optional<Metric> wanted = metric_.get(metric, kMetricLabels);
  const bool new_costs = costs_key_.refresh(costs, [&] {
    options_.table = nullptr;
    if (!costs) return;
    options_.table = shared_costs<CostMatrices>(
        costs, [&] { return CostMatrices(parse_cost_table(json_of(*costs))); });
  });
  return std::exchange(options_.metric, wanted) != wanted || new_costs;
}

const Scoring& ScoringArguments::get(const Series& first, std::optional<Datum> metric,
                                     std::optional<Datum> costs) {
  if (costs_.refresh(metric, costs) || !scoring_) {
    first_key_ = ArgumentKey();
    scoring_.emplace(Series(), costs_.options());
  }
  // Only numbers under a table take longer to prepare than to compare with the last ones.
  if (costs && first.kind() == Kind::numbers &&
      std::ssize(first.stored()) <= memory_available() / 4) {
    first_key_.refresh(PointerGetDatum(first.stored().data()), [&] { scoring_->rebase(first); });
  } else {
    first_key_ = ArgumentKey();
    scoring_->rebase(first);
  }
  return *scoring_;
}

}  // namespace timewarp::pg
