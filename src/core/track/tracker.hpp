// Works out a row's new distance and state, from the cache, from the row's old state, or afresh.
//
// State is a function of the options, the reference and the series alone, and is checked against
// them before use. Whatever does not match or does not load is computed again.
#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "core/costs/scoring.hpp"
#include "core/edit/closed_costs.hpp"
#include "core/track/follower_cache.hpp"

namespace timewarp {

enum class Measure : std::uint8_t { dtw, substring, eddc, edit };

struct TrackerOptions {
  Measure measure = Measure::dtw;
  std::optional<Metric> metric;
  std::optional<JsonValue> costs;
  // Differs if any of the above does, and stays the same from release to release.
  std::string_view identity;
};

struct TrackedInputs {
  Series reference;
  Series series;
};

struct RowWrite {
  TrackedInputs inputs;
  std::optional<TrackedInputs> old_inputs;
  std::function<Bytes()> old_state;  // called only if it is needed
  FollowerCache* cache = nullptr;    // none for a row that is not worth a place in it
  CacheOwner owner;
};

struct TrackedResult {
  Outcome outcome;
  Vector<std::byte> state;
};

class Tracker {
 public:
  // Raises bad_argument for options that do not go together. Keeps no reference to them.
  explicit Tracker(const TrackerOptions& options);

  TrackedResult update(const RowWrite& write);

  // The distance that `state` holds, if it is whole and is about these inputs.
  [[nodiscard]] std::optional<double> stored_distance(const TrackedInputs& inputs,
                                                      Bytes state) const;

  // What the plain function gives.
  Outcome compute(const TrackedInputs& inputs);

 private:
  // Stored as the first field of a state's body.
  enum class Method : std::uint8_t { plain, warp_columns, edit_columns, online };

  [[nodiscard]] std::uint64_t fingerprint_of(const TrackedInputs& inputs) const;
  [[nodiscard]] CostOptions cost_options() const;
  Method method_for(const RowWrite& write, double room);
  [[nodiscard]] std::unique_ptr<CacheEntry> new_entry(const RowWrite& write, Method method) const;
  [[nodiscard]] std::unique_ptr<CacheEntry> find_entry(const RowWrite& write, Method method) const;
  [[nodiscard]] TrackedResult follow(std::unique_ptr<CacheEntry> entry, const RowWrite& write,
                                     const Change& change, double room) const;

  Measure measure_;
  std::optional<Metric> metric_;
  String identity_;
  std::optional<CostTable> table_;
  EditCosts edit_costs_;
};

}  // namespace timewarp
