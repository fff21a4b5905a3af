// Arguments that cost something to decode, remembered from row to row in a call site's state.
// Each is checked by content, so a change of parameters or a rescan cannot leave it stale.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include "core/costs/scoring.hpp"
#include "pg/glue/datums.hpp"

namespace timewarp::pg {

// Remembers a variable-length argument, or that it was NULL. A value on disk is known by its TOAST
// pointer, so it is not fetched again.
class ArgumentKey {
 public:
  // Calls `decode` unless the argument is the one that it last returned for. Says if it did.
  template <typename Decode>
  bool refresh(std::optional<Datum> datum, Decode decode) {
    const std::span<const std::byte> identity = identity_of(datum);
    if (matches(identity)) return false;
    valid_ = false;
    decode();
    identity_.assign(identity.begin(), identity.end());
    valid_ = true;
    return true;
  }

  static std::span<const std::byte> identity_of(std::optional<Datum> datum);

 private:
  [[nodiscard]] bool matches(std::span<const std::byte> identity) const;

  bool valid_ = false;
  Vector<std::byte> identity_;
};

// A series argument that is detoasted once while it stays the same.
class SeriesArgument {
 public:
  // The view lasts until the next call, and no longer than the datum.
  Series get(Datum datum);

 private:
  ArgumentKey key_;
  OwnedSeries detoasted_;
};

// The position of an enum value's label in `labels`.
int enum_index(Oid value, std::span<const std::string_view> labels);

// An enum argument. `labels` are the SQL labels in the order of the C++ enumerators.
template <typename Enum>
class EnumArgument {
 public:
  std::optional<Enum> get(std::optional<Datum> datum, std::span<const std::string_view> labels) {
    if (!datum) return std::nullopt;
    if (DatumGetObjectId(*datum) != oid_) {
      value_ = static_cast<Enum>(enum_index(DatumGetObjectId(*datum), labels));
      oid_ = DatumGetObjectId(*datum);
    }
    return value_;
  }

 private:
  Oid oid_ = InvalidOid;
  Enum value_{};
};

JsonValue json_of(Datum jsonb);

// The labels of dtw_metric, in the order of Metric.
inline constexpr std::array<std::string_view, 4> kMetricLabels{"euclidean", "squared", "absolute",
                                                               "mismatch"};

// The `metric` and `costs` of a call.
class CostArguments {
 public:
  // Says whether they differ from those of the last call that returned.
  bool refresh(std::optional<Datum> metric, std::optional<Datum> costs);
  [[nodiscard]] const CostOptions& options() const { return options_; }

 private:
  EnumArgument<Metric> metric_;
  ArgumentKey costs_key_;
  CostOptions options_;
};

// The first series, `metric` and `costs` of a call, as a Scoring.
class ScoringArguments {
 public:
  // The Scoring lasts until the next call.
  const Scoring& get(const Series& first, std::optional<Datum> metric, std::optional<Datum> costs);

 private:
  CostArguments costs_;
  ArgumentKey first_key_;
  std::optional<Scoring> scoring_;
};

}  // namespace timewarp::pg
