#include "core/runtime/x86_features.hpp"

#include <hwy/highway.h>

#include <sstream>

#include "support/testing.hpp"

#if HWY_ARCH_X86_64

namespace timewarp::testing {
namespace {

TEST(X86Features, GiveTheTargetsThatHighwayFinds) {
  const std::int64_t targets = hwy::SupportedTargets();
  EXPECT_EQ(x86_level() >= X86Level::avx2, (targets & HWY_AVX2) != 0);
  EXPECT_EQ(x86_level() >= X86Level::avx512, (targets & HWY_AVX3) != 0);
}

// The stand-in is not used with later versions, whose targets may need more.
#if HWY_MAJOR == 1 && HWY_MINOR == 0 && HWY_PATCH <= 3
TEST(X86Features, CoverAllThatATargetIsCompiledFor) {
  for (const auto& [level, names] : {std::pair(X86Level::avx2, HWY_TARGET_STR_AVX2 ",lzcnt"),
                                     std::pair(X86Level::avx512, HWY_TARGET_STR_AVX3)}) {
    std::istringstream list(names);
    for (std::string name; std::getline(list, name, ',');) {
      const auto* found = std::find_if(kX86Features.begin(), kX86Features.end(),
                                       [&](const X86Feature& one) { return one.name == name; });
      ASSERT_NE(found, kX86Features.end()) << name;
      EXPECT_LE(found->needed_from, level) << name;
    }
  }
}
#endif

}  // namespace
}  // namespace timewarp::testing

#endif
