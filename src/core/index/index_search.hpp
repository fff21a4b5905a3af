// The rows of an index that may lie within a limit of a query, the likeliest first.
//
// Summaries are read in batches that grow up to a size in memory. Each batch starts with its least
// bounds, so that the caller's limit falls soon, and goes on in the order of storage. A row is left
// out only when a lower bound on its sum is above the limit; what cannot be bounded is given.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>

#include "core/costs/scoring.hpp"
#include "core/index/lane_bounds.hpp"
#include "core/index/mean_bounds.hpp"

namespace timewarp {

struct IndexCandidate {
  double bound;
  std::uint32_t length;
  Location row;
  Location copy;
  std::uint16_t copy_parts;  // 0 if no copy can help
};

class SketchStore {
 public:
  // Gives the next few summaries to `visit`, or says that there are none.
  virtual bool read_summaries(const std::function<void(std::span<const Summary>)>& visit) = 0;
  // Calls visit(index, bytes) for each candidate in turn. The bytes are those of its row's copy, or
  // empty if that has gone since its summary was read.
  virtual void read_copies(
      std::span<const IndexCandidate> candidates,
      const std::function<void(std::size_t, std::span<const std::byte>)>& visit) = 0;

 protected:
  ~SketchStore() = default;
};

struct IndexQuery {
  std::optional<Series> series;  // none for NULL; only the constructor reads it
  std::optional<std::int64_t> band = std::nullopt;
  Metric metric = Metric::euclidean;
  bool nulls_first = false;
  std::int64_t memory = std::int64_t{4} << 20;  // for a batch and for envelopes
};

// How many rows were read, and how many of them each stage dropped.
struct IndexCounts {
  std::int64_t read = 0;
  std::int64_t by_summary = 0;
  std::int64_t by_copy = 0;
  std::int64_t by_table = 0;
};

class IndexSearch {
 public:
  // `store` and `counts` outlive this.
  IndexSearch(const IndexQuery& query, SketchStore& store, IndexCounts& counts);
  IndexSearch(const IndexSearch&) = delete;
  IndexSearch& operator=(const IndexSearch&) = delete;

  // The next row whose distance may be at most `radius`, which never grows from call to call.
  std::optional<Location> next(double radius);

 private:
  struct Bounds {
    Bounds(const Series& query, const IndexQuery& options);

    Outline outline;
    MeanBounds means;
    LaneBounds lanes;
    LaneGroup screened;  // waiting for the first bound
    LaneGroup tabled;    // waiting for the table
  };

  struct Survivor {
    double bound;
    Location row;
    std::int64_t IndexCounts::*stage;
  };

  bool advance();
  void read_batch();
  void add_to_batch(std::span<const Summary> summaries);
  void order_batch();
  void take_candidates();
  void take_copy(const IndexCandidate& candidate, std::span<const std::byte> bytes);
  void screen();
  void cross_tables();

  SketchStore& store_;
  IndexCounts& counts_;
  bool is_rooted_;
  bool nulls_first_;
  std::int64_t most_candidates_;
  std::int64_t most_lane_bytes_;
  std::optional<Bounds> bounds_;  // none if the query allows none
  double limit_ = kInfinity;

  std::int64_t batch_rows_;  // that the next batch reads
  bool is_exhausted_ = false;
  Vector<IndexCandidate> batch_;
  Vector<double> scratch_;
  std::size_t likeliest_ = 0;  // how many at the start of the batch
  std::size_t taken_ = 0;
  Vector<Survivor> ready_;  // the greatest bound first
};

}  // namespace timewarp
