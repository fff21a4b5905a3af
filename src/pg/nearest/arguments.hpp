// The arguments of the distance that DtwTopK computes, each evaluated no more often than it can
// change: once a scan, for each row, or whenever the columns that it reads are not the last row's.
#pragma once

#include <span>

#include "pg/nearest/calls.hpp"

extern "C" {
#include "nodes/execnodes.h"
}

namespace timewarp::pg {

NullableDatum evaluate(ExprState* expression, ExprContext* context);

class Argument {
 public:
  // `expression` reads columns of the node's scan tuple.
  void init(Node* expression, int index, PlanState* node);

  [[nodiscard]] int index() const { return index_; }
  [[nodiscard]] bool varies() const { return varies_; }

  // In the current memory context, and detoasted.
  NullableDatum evaluate_once(ExprContext* context) const;

  // For a series that is computed from a joined row, which many rows in turn may share.
  void remember_results(PlanState* node);
  void forget() { has_result_ = false; }

  NullableDatum evaluate_for_row(ExprContext* context) {
    return columns_.empty() ? evaluate(expression_, context) : recall(context);
  }

 private:
  struct Column {
    int index;
    NullableDatum value;
  };

  NullableDatum recall(ExprContext* context);

  ExprState* expression_;
  int index_;
  bool varies_;
  bool is_varlena_;

  std::span<Column> columns_;
  MemoryContext memory_;
  bool has_result_;
  NullableDatum result_;
};

}  // namespace timewarp::pg
