#include "core/dtw/table/path.hpp"

#include "core/runtime/work.hpp"

namespace timewarp {

void Alignment::skip(std::int64_t steps) {
  for (; steps > 0 && next(); --steps) tick();
}

}  // namespace timewarp
