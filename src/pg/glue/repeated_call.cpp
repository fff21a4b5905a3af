#include "pg/glue/repeated_call.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "pg/glue/site_cache.hpp"

namespace timewarp::pg {

Datum RepeatedCall::result(FunctionCallInfo fcinfo, std::span<const std::byte> first,
                           const std::function<Datum()>& compute) {
  constexpr int kTries = 3;
  constexpr int kCallsBetweenTries = 64;
  constexpr std::int64_t kLimitOverKept = 16;
  std::array<Datum, 2> others{};
  for (int at = 1; at < std::min<int>(PG_NARGS(), 3); ++at) others[at - 1] = PG_GETARG_DATUM(at);
  if (!result_.empty() && others == others_ && same_bytes(first, first_)) {
    misses_ = 1;
    return server([&] {
      return PointerGetDatum(std::memcpy(palloc(result_.size()), result_.data(), result_.size()));
    });
  }
  result_.clear();
  const Datum computed = compute();
  // Many sites are called only once.
  const int misses = std::exchange(misses_, (misses_ + 1) % kCallsBetweenTries);
  const auto bytes = bytes_of(reinterpret_cast<const varlena*>(DatumGetPointer(computed)));
  if (misses >= 1 && misses <= kTries &&
      std::ssize(first) + std::ssize(bytes) <= memory_available() / kLimitOverKept) {
    first_.assign(first.begin(), first.end());
    others_ = others;
    result_.assign(bytes.begin(), bytes.end());
  }
  return computed;
}

Datum unless_repeated(FunctionCallInfo fcinfo, const std::function<Datum()>& compute) {
  return unless_repeated(fcinfo, ArgumentKey::identity_of(PG_GETARG_DATUM(0)), compute);
}

Datum unless_repeated(FunctionCallInfo fcinfo, std::span<const std::byte> first,
                      const std::function<Datum()>& compute) {
  if (fcinfo->flinfo == nullptr) return compute();
  return with_site_cache<RepeatedCall>(
      fcinfo, [&](RepeatedCall& site) { return site.result(fcinfo, first, compute); });
}

}  // namespace timewarp::pg
