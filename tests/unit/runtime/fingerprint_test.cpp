#include "core/runtime/fingerprint.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "support/testing.hpp"

namespace timewarp::testing {
namespace {

TEST(Fingerprint, IsXxh64) {
  const auto of = [](std::string_view text, std::uint64_t seed) {
    return fingerprint(std::as_bytes(std::span(text)), seed);
  };
  EXPECT_EQ(of("", 0), 0xEF46DB3751D8E999);
  EXPECT_EQ(of("The quick brown fox jumps over the lazy dog", 0), 0x0B242D361FDA71BC);
}

TEST(Fingerprint, IsTheSameAcrossPolls) {
  std::vector<std::byte> bytes(5'000'003);
  std::mt19937 engine(1);
  for (std::byte& byte : bytes) byte = static_cast<std::byte>(engine());
  EXPECT_EQ(fingerprint(bytes, 7), XXH64(bytes.data(), bytes.size(), 7));
}

}  // namespace
}  // namespace timewarp::testing
