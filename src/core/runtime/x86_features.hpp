// The CPU features that Highway's AVX2 and AVX-512 targets need, and which of them this CPU has.
// pg/glue/vector_targets.simd.cpp says why Highway's own detection is not always used.
#pragma once

#if defined(__x86_64__)
#include <cpuid.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace timewarp {

enum class X86Level : std::uint8_t { baseline, avx2, avx512 };

// The registers of CPUID that hold the feature bits.
enum class CpuidWord : std::uint8_t { leaf1_ecx, leaf1_edx, leaf7_ebx, extended_ecx };

struct X86Feature {
  std::string_view name;  // as in a target attribute
  X86Level needed_from;
  CpuidWord word;
  unsigned bit;
};

inline constexpr std::array kX86Features{
    X86Feature{"sse2", X86Level::avx2, CpuidWord::leaf1_edx, bit_SSE2},
    X86Feature{"ssse3", X86Level::avx2, CpuidWord::leaf1_ecx, bit_SSSE3},
    X86Feature{"sse4.1", X86Level::avx2, CpuidWord::leaf1_ecx, bit_SSE4_1},
    X86Feature{"sse4.2", X86Level::avx2, CpuidWord::leaf1_ecx, bit_SSE4_2},
    X86Feature{"pclmul", X86Level::avx2, CpuidWord::leaf1_ecx, bit_PCLMUL},
    X86Feature{"aes", X86Level::avx2, CpuidWord::leaf1_ecx, 1U << 25},
    X86Feature{"avx", X86Level::avx2, CpuidWord::leaf1_ecx, bit_AVX},
    X86Feature{"fma", X86Level::avx2, CpuidWord::leaf1_ecx, bit_FMA},
    X86Feature{"f16c", X86Level::avx2, CpuidWord::leaf1_ecx, bit_F16C},
    X86Feature{"avx2", X86Level::avx2, CpuidWord::leaf7_ebx, bit_AVX2},
    X86Feature{"bmi", X86Level::avx2, CpuidWord::leaf7_ebx, bit_BMI},
    X86Feature{"bmi2", X86Level::avx2, CpuidWord::leaf7_ebx, bit_BMI2},
    X86Feature{"lzcnt", X86Level::avx2, CpuidWord::extended_ecx, bit_LZCNT},
    X86Feature{"avx512f", X86Level::avx512, CpuidWord::leaf7_ebx, bit_AVX512F},
    X86Feature{"avx512vl", X86Level::avx512, CpuidWord::leaf7_ebx, 1U << 31},
    X86Feature{"avx512dq", X86Level::avx512, CpuidWord::leaf7_ebx, bit_AVX512DQ},
    X86Feature{"avx512bw", X86Level::avx512, CpuidWord::leaf7_ebx, bit_AVX512BW},
};

inline X86Level x86_level() {
  // Unlike CPUID, these also ask whether the operating system saves the registers.
  if (!__builtin_cpu_supports("avx2")) return X86Level::baseline;
  X86Level level = __builtin_cpu_supports("avx512f") ? X86Level::avx512 : X86Level::avx2;

  std::array<unsigned, 4> words{};
  const auto word = [&](CpuidWord which) -> unsigned& { return words[static_cast<int>(which)]; };
  [[maybe_unused]] std::array<unsigned, 4> unused{};
  __cpuid(1, unused[0], unused[1], word(CpuidWord::leaf1_ecx), word(CpuidWord::leaf1_edx));
  __cpuid_count(7, 0, unused[0], word(CpuidWord::leaf7_ebx), unused[2], unused[3]);
  __cpuid(0x80000001, unused[0], unused[1], word(CpuidWord::extended_ecx), unused[3]);
  for (const X86Feature& feature : kX86Features) {
    if ((word(feature.word) & feature.bit) != 0) continue;
    const bool only_wide = feature.needed_from == X86Level::avx512;
    level = std::min(level, only_wide ? X86Level::avx2 : X86Level::baseline);
  }
  return level;
}

}  // namespace timewarp
#endif
