#include "pg/glue/boundary.hpp"

#include <array>
#include <cstring>
#include <new>
#include <string_view>

#include "core/runtime/error.hpp"
#include "pg/glue/settings.hpp"

extern "C" {
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "utils/memutils.h"
}

namespace timewarp::pg {
namespace {

int max_memory_kb = 1024 * 1024;

struct SqlStateError {
  int sqlstate;
  std::string message;
  std::string hint;
};

// What is left of an exception after its handler has ended. It has no destructor to skip.
struct Failure {
  using Buffer = std::array<char, 1024>;

  ErrorData* server_error;
  int sqlstate;
  Buffer message;
  Buffer detail;
  Buffer hint;

  void set(int code, std::string_view new_message, std::string_view new_hint = {},
           std::string_view new_detail = {}) {
    server_error = nullptr;
    sqlstate = code;
    copy(new_message, message);
    copy(new_hint, hint);
    copy(new_detail, detail);
  }

  static void copy(std::string_view from, Buffer& to) {
    const int room = static_cast<int>(to.size()) - 1;
    const int size = std::ssize(from) > room ? pg_mbcliplen(from.data(), room + 1, room)
                                             : static_cast<int>(from.size());
    to[from.copy(to.data(), size)] = '\0';
  }
};

int sqlstate_of(ErrorCode code) {
  switch (code) {
    case ErrorCode::malformed_text:
      return ERRCODE_INVALID_TEXT_REPRESENTATION;
    case ErrorCode::malformed_binary:
      return ERRCODE_INVALID_BINARY_REPRESENTATION;
    case ErrorCode::out_of_range:
      return ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE;
    case ErrorCode::null_value:
      return ERRCODE_NULL_VALUE_NOT_ALLOWED;
    case ErrorCode::bad_argument:
      return ERRCODE_INVALID_PARAMETER_VALUE;
    case ErrorCode::past_limit:
      return ERRCODE_PROGRAM_LIMIT_EXCEEDED;
    case ErrorCode::corrupt_value:
      return ERRCODE_DATA_CORRUPTED;
  }
  return ERRCODE_INTERNAL_ERROR;
}

bool run_catching(detail::Thunk thunk, void* closure, Failure& failure) noexcept {
  try {
    MemoryAccount account = new_account();
    const MemoryScope scope(account);
    thunk(closure);
    return true;
  } catch (const ServerError& error) {
    failure.server_error = error.data;
  } catch (const SqlStateError& error) {
    failure.set(error.sqlstate, error.message, error.hint);
  } catch (const Error& error) {
    failure.set(sqlstate_of(error.code()), error.what(), error.hint(), error.detail());
  } catch (const std::bad_alloc&) {
    failure.set(ERRCODE_OUT_OF_MEMORY, "out of memory");
  } catch (const std::exception& error) {
    failure.set(ERRCODE_INTERNAL_ERROR, "internal error in pg_timewarp", {}, error.what());
  } catch (...) {
    failure.set(ERRCODE_INTERNAL_ERROR, "internal error in pg_timewarp");
  }
  return false;
}

void describe(const Failure& failure) {
  errcode(failure.sqlstate);
  errmsg_internal("%s", failure.message.data());
  if (failure.detail[0] != '\0') errdetail_internal("%s", failure.detail.data());
  if (failure.hint[0] != '\0') errhint("%s", failure.hint.data());
}

void poll_interrupts() {
  // Most interrupts are not cancels, and then the work goes on.
  if (INTERRUPTS_PENDING_CONDITION()) server([] { CHECK_FOR_INTERRUPTS(); });
}

}  // namespace

void define_max_memory() {
  define_setting([](int flags) {
    DefineCustomIntVariable("timewarp.max_memory", "Sets the working memory of one call.", nullptr,
                            &max_memory_kb, max_memory_kb, 64, MAX_KILOBYTES, PGC_SUSET,
                            flags | GUC_UNIT_KB, nullptr, nullptr, nullptr);
  });
}

void poll_for_cancels() { set_poll_callback(poll_interrupts); }

void throw_sqlstate(int sqlstate, const std::string& message, const std::string& hint) {
  throw SqlStateError{sqlstate, message, hint};
}

MemoryAccount new_account() { return {.limit = std::int64_t{max_memory_kb} * 1024}; }

ScratchContext::ScratchContext()
    : context_(server([] {
        return AllocSetContextCreate(CurrentMemoryContext, "pg_timewarp scratch",
                                     ALLOCSET_SMALL_SIZES);
      })) {}

ScratchContext::~ScratchContext() { MemoryContextDelete(context_); }

void ScratchContext::reset() { MemoryContextReset(context_); }

void detail::guard(Thunk thunk, void* closure, [[maybe_unused]] Node* soft_errors) {
  Failure failure;
  if (run_catching(thunk, closure, failure)) return;
  if (failure.server_error != nullptr) ReThrowError(failure.server_error);
#if PG_VERSION_NUM >= 160000
  errsave(soft_errors, describe(failure));
#else
  ereport(ERROR, describe(failure));
#endif
}

void detail::server(Thunk thunk, void* closure) {
  MemoryContext caller = CurrentMemoryContext;
  ErrorData* volatile error = nullptr;
  PG_TRY();
  { thunk(closure); }
  PG_CATCH();
  {
    // Destructors may delete the caller's context before guard() has rethrown the copy.
    MemoryContextSwitchTo(CurTransactionContext != nullptr ? CurTransactionContext : caller);
    error = CopyErrorData();
    FlushErrorState();
    MemoryContextSwitchTo(caller);
  }
  PG_END_TRY();
  if (error != nullptr) throw ServerError{error};
}

}  // namespace timewarp::pg
