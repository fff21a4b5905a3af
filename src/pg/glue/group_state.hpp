// The state of one group of an aggregate.
//
// All of it is in the aggregate's memory context, where HashAggregate counts it against work_mem
// and spills other groups in time. It goes with the context, and its destructor never runs.
#pragma once

#include <new>

#include "pg/glue/boundary.hpp"

namespace timewarp::pg {

template <typename T>
class GroupState {
 public:
  // The state in the first argument, or null if the group has none yet.
  static GroupState* of(FunctionCallInfo fcinfo) {
    return PG_ARGISNULL(0) ? nullptr : reinterpret_cast<GroupState*>(PG_GETARG_POINTER(0));
  }

  // The same, but it makes one if there is none. T's default constructor must not allocate.
  static GroupState& made_for(FunctionCallInfo fcinfo) {
    MemoryContext context = nullptr;
    if (AggCheckCallContext(fcinfo, &context) == 0) {
      throw_sqlstate(ERRCODE_FEATURE_NOT_SUPPORTED, "aggregate step called outside an aggregate");
    }
    if (GroupState* const state = of(fcinfo)) return *state;
    void* const space = server([&] { return MemoryContextAlloc(context, sizeof(GroupState)); });
    return *new (space) GroupState(context);
  }

  // Calls body(value), under the group's own timewarp.max_memory.
  template <typename Body>
  void change(Body body) {
    const MemoryScope scope(account_);
    body(value_);
  }

  [[nodiscard]] const T& value() const { return value_; }

 private:
  explicit GroupState(MemoryContext context) : heap_{allocate, pfree, context} {
    account_.heap = &heap_;
  }

  // With these flags the server raises no error, short of a size that no limit lets through.
  static void* allocate(void* context, std::size_t bytes) {
    return MemoryContextAllocExtended(static_cast<MemoryContext>(context), bytes,
                                      MCXT_ALLOC_HUGE | MCXT_ALLOC_NO_OOM);
  }

  Heap heap_;
  MemoryAccount account_ = new_account();
  T value_;
};

}  // namespace timewarp::pg
