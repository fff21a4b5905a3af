// Conditions that compare a distance with a radius.
//
// With the radius as its cutoff, a distance beyond it becomes infinite, which compares with the
// radius just as the distance would. So `<`, `<=`, `>` and `>=` can all have one.
#pragma once

#include "pg/nearest/calls.hpp"

extern "C" {
#include "nodes/plannodes.h"
}

namespace timewarp::pg {

struct Comparison {
  DistanceCall distance;
  Node* radius;
  bool is_upper_bound;
  bool is_strict;
};

std::optional<Comparison> as_comparison(Node* condition);

// A radius as a valid cutoff: never negative, and infinite for NaN. NULL stays NULL.
Node* as_cutoff(Node* radius);

// The lesser of two cutoffs. `first` may be null.
Node* lesser_cutoff(Node* first, Node* second);

// Gives a cutoff to the distances that the conditions of a table and of its joins compare.
void add_cutoffs(PlannerInfo* root, RelOptInfo* rel);

// Whether a call, or one that it was copied from, gets a cutoff so.
bool is_compared(const PlannerInfo* root, const DistanceCall& call);

// The conditions that compare the sort's own distance, which DtwTopK can check in their place.
List* conditions_on(PlannerInfo* root, const DistanceCall& distance);

// Takes such conditions out of the scans and joins of a plan.
void remove_conditions(PlannerInfo* root, Plan* plan, const List* conditions);

}  // namespace timewarp::pg
