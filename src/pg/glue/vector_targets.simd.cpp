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

#if HWY_ARCH_X86_64 && HWY_MAJOR == 1 && HWY_MINOR == 0 && HWY_PATCH <= 3
namespace hwy {

ChosenTarget& GetChosenTarget() {
  static ChosenTarget chosen;
  return chosen;
}

// Each check includes the operating system's support for the registers.
std::int64_t SupportedTargets() {
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
                    __builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") &&
                      __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw");
  return HWY_STATIC_TARGET | (avx2 ? HWY_AVX2 : 0) | (avx512 ? HWY_AVX3 : 0);
}

}  // namespace hwy
#endif
