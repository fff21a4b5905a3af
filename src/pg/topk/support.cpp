// The planner support function of the distances.
#include "pg/server.hpp"

extern "C" {

PG_FUNCTION_INFO_V1(dtw_support);

// Being called has loaded the library. The answer to every request is the planner's default.
Datum dtw_support([[maybe_unused]] PG_FUNCTION_ARGS) { PG_RETURN_POINTER(nullptr); }
}
