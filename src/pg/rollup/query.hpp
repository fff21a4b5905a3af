// The SQL that keeps a rollup. All of it needs an SPI connection.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pg/glue/boundary.hpp"

extern "C" {
#include "executor/spi.h"
}

namespace timewarp::pg {

// Each run takes a new snapshot under READ COMMITTED, so the two differ only at higher levels.
enum class Sees : std::uint8_t { transaction, all_committed };

// It is planned when it first runs, and the connection keeps the plan.
class Query {
 public:
  using Values = std::span<const Datum>;
  // The row lasts as long as the call.
  using Visit = std::function<void(HeapTuple, TupleDesc)>;

  Query(std::string sql, std::vector<Oid> parameter_types)
      : text_(std::move(sql)), types_(std::move(parameter_types)) {}

  // For a statement with a few rows or none. Returns how many it read or wrote.
  std::uint64_t run(Values values, Sees sees, const Visit& visit = {});
  // For a SELECT with any number of rows.
  void stream(Values values, Sees sees, const Visit& visit);

 private:
  SPIPlanPtr plan();

  std::string text_;
  std::vector<Oid> types_;
  std::shared_ptr<_SPI_plan> plan_;
};

// `column` counts from 1. Nothing if it is NULL.
std::optional<Datum> field_of(HeapTuple row, TupleDesc columns, int column);

}  // namespace timewarp::pg
