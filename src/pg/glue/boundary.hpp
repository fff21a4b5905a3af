// The border between the server, which reports errors by longjmp, and C++, which throws.
//
// Two rules keep a longjmp from skipping a destructor and an exception from reaching the server:
//   - the server enters C++ only through guard(), usually by way of TIMEWARP_FUNCTION;
//   - C++ calls server code that can raise an error only through server().
#pragma once

#include <cstdint>
#include <optional>
#include <type_traits>

#include "core/runtime/memory.hpp"
#include "pg/glue/server.hpp"

namespace timewarp::pg {

// An error that the server raised under C++ frames. It must reach guard(): the transaction is in no
// state to go on.
struct ServerError {
  ErrorData* data;
};

// An error with a SQLSTATE that the core has no code for.
[[noreturn]] void throw_sqlstate(int sqlstate, const std::string& message,
                                 const std::string& hint = {});

namespace detail {
using Thunk = void (*)(void*);
void guard(Thunk thunk, void* closure, Node* soft_errors);
void server(Thunk thunk, void* closure);

template <typename Body, typename... Extra>
auto call_through(void (*through)(Thunk, void*, Extra...), Body& body, Extra... extra) {
  using Result = std::invoke_result_t<Body>;
  if constexpr (std::is_void_v<Result>) {
    through([](void* closure) { (*static_cast<Body*>(closure))(); }, &body, extra...);
  } else {
    static_assert(std::is_trivially_destructible_v<Result>, "a longjmp may skip the result");
    Result result{};
    auto keep = [&] { result = body(); };
    call_through(through, keep, extra...);
    return result;
  }
}
}  // namespace detail

// Runs C++ code for the server, under a fresh timewarp.max_memory account. An exception becomes a
// server error once every destructor has run.
template <typename Body>
auto guard(Body body, Node* soft_errors = nullptr) {
  return detail::call_through(detail::guard, body, soft_errors);
}

// Runs server code for C++; an error becomes a ServerError. `body` must not throw, and must hold
// nothing that has a destructor.
template <typename Body>
auto server(Body body) {
  return detail::call_through(detail::server, body);
}

// An empty account with the current limit, for state that grows over several calls.
MemoryAccount new_account();

// Makes a T that is destroyed when `context` is reset or deleted.
template <typename T, typename... Arguments>
T& make_in_context(MemoryContext context, Arguments&&... arguments) {
  struct Holder {
    MemoryContextCallback callback;
    T value;
  };
  static_assert(alignof(Holder) <= MAXIMUM_ALIGNOF);
  void* space = server([&] { return MemoryContextAlloc(context, sizeof(Holder)); });
  auto* holder = new (space) Holder{{}, T(std::forward<Arguments>(arguments)...)};
  holder->callback.func = [](void* self) {
    // The memory was charged to a call that has ended, not to whichever one is running now.
    MemoryAccount ended;
    const MemoryScope scope(ended);
    static_cast<Holder*>(self)->value.~T();
  };
  holder->callback.arg = holder;
  MemoryContextRegisterResetCallback(context, &holder->callback);
  return holder->value;
}

// State of one call site, kept from row to row. Check anything in it against the arguments: a site
// outlives rescans and changes of parameters.
template <typename T>
T& site_state(FunctionCallInfo fcinfo) {
  FmgrInfo* const site = fcinfo->flinfo;
  if (site->fn_extra == nullptr) site->fn_extra = &make_in_context<T>(site->fn_mcxt);
  return *static_cast<T*>(site->fn_extra);
}

// Makes a memory context the current one for as long as it lives.
class ContextSwitch {
 public:
  explicit ContextSwitch(MemoryContext context) : outer_(MemoryContextSwitchTo(context)) {}
  ~ContextSwitch() { MemoryContextSwitchTo(outer_); }
  ContextSwitch(const ContextSwitch&) = delete;
  ContextSwitch& operator=(const ContextSwitch&) = delete;

 private:
  MemoryContext outer_;
};

// A memory context for server code that leaves garbage behind in a long loop.
class ScratchContext {
 public:
  ScratchContext();
  ~ScratchContext();
  ScratchContext(const ScratchContext&) = delete;
  ScratchContext& operator=(const ScratchContext&) = delete;

  // Like server(). What `body` allocates lasts until the next call.
  template <typename Body>
  auto run(Body body) {
    return inside([&] { return server(body); });
  }

  // The same for C++ code.
  template <typename Body>
  auto inside(Body body) {
    reset();
    const ContextSwitch current(context_);
    return body();
  }

 private:
  void reset();

  MemoryContext context_;
};

// For _PG_init, which is server code.
void define_max_memory();
void poll_for_cancels();

}  // namespace timewarp::pg

// Starts the definition of a SQL-callable function, whose body sees `fcinfo` and may throw.
#define TIMEWARP_FUNCTION(name)                                                         \
  static Datum name##_body(FunctionCallInfo fcinfo);                                    \
  extern "C" {                                                                          \
  PG_FUNCTION_INFO_V1(name);                                                            \
  PGDLLEXPORT Datum name(PG_FUNCTION_ARGS) {                                            \
    return ::timewarp::pg::guard([&] { return name##_body(fcinfo); }, fcinfo->context); \
  }                                                                                     \
  }                                                                                     \
  static Datum name##_body([[maybe_unused]] FunctionCallInfo fcinfo)
