// Loading Highway's shared library, up to version 1.0.3, calibrates a benchmark timer. That would
// cost every new connection about 6 ms. The kernels need only these two functions from it, so for
// those versions they are defined here, and the linker then leaves the library out.

// Hidden, so that other users of Highway in the same backend keep the library's own.
#include <atomic>
#include <cstdint>
#include <vector>
#pragma GCC visibility push(hidden)
#include <hwy/targets.h>
#pragma GCC visibility pop
#include <hwy/highway.h>

#include "core/runtime/x86_features.hpp"

#if HWY_ARCH_X86_64 && HWY_MAJOR == 1 && HWY_MINOR == 0 && HWY_PATCH <= 3
namespace hwy {

ChosenTarget& GetChosenTarget() {
  static ChosenTarget chosen;
  return chosen;
}

std::int64_t SupportedTargets() {
  using timewarp::X86Level;
  static const X86Level level = timewarp::x86_level();
  return HWY_STATIC_TARGET | (level >= X86Level::avx2 ? HWY_AVX2 : 0) |
         (level >= X86Level::avx512 ? HWY_AVX3 : 0);
}

}  // namespace hwy
#endif
