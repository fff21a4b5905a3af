#include "core/search/scans/run_symbols.hpp"

#include <cassert>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/search/scans/run_symbols.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

std::int64_t compress_labels(std::span<const std::uint8_t> labels, int before,
                             std::span<const std::uint8_t> symbols, std::uint8_t* out) {
  out[0] = labels[0];
  std::size_t count = labels[0] != before ? 1 : 0;
  std::size_t at = 1;
  // Few CPUs can compress bytes, so the labels pass through 32-bit lanes.
  const hn::ScalableTag<std::uint32_t> wide;
  const hn::Rebind<std::uint8_t, decltype(wide)> narrow;
  for (; at + hn::Lanes(wide) <= labels.size(); at += hn::Lanes(wide)) {
    const auto these = hn::PromoteTo(wide, hn::LoadU(narrow, &labels[at]));
    const auto starts = hn::Ne(these, hn::PromoteTo(wide, hn::LoadU(narrow, &labels[at - 1])));
    hn::StoreU(hn::TruncateTo(narrow, hn::Compress(these, starts)), narrow, out + count);
    count += hn::CountTrue(wide, starts);
  }
  for (; at < labels.size(); ++at) {
    out[count] = labels[at];
    count += labels[at] != labels[at - 1] ? 1 : 0;
  }

  at = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::ScalableTag<std::uint8_t> bytes;
  const auto table = hn::LoadDup128(bytes, symbols.data());
  for (; symbols.size() <= 16 && at + hn::Lanes(bytes) <= count; at += hn::Lanes(bytes)) {
    hn::StoreU(hn::TableLookupBytes(table, hn::LoadU(bytes, out + at)), bytes, out + at);
  }
#endif
  for (; at < count; ++at) out[at] = symbols[out[at]];
  return static_cast<std::int64_t>(count);
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(compress_labels);

std::int64_t write_run_symbols(std::span<const std::uint8_t> labels, int before,
                               std::span<const std::uint8_t> symbols, std::uint8_t* out) {
  assert(!labels.empty());

  return HWY_DYNAMIC_DISPATCH(compress_labels)(labels, before, symbols, out);
}

}  // namespace timewarp
#endif
