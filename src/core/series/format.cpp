#include "core/series/format.hpp"

#include <bit>

namespace timewarp {
namespace {

constexpr unsigned kHasLengths = 1U << 6;

unsigned log2_of(int width) { return std::countr_zero(static_cast<unsigned>(width)); }

std::int64_t align_up(std::int64_t offset, int width) {
  return width == 0 ? offset : (offset + width - 1) & -std::int64_t{width};
}

}  // namespace

Widths Widths::unpack(std::uint8_t layout) {
  return {.element = 1 << (layout & 3),
          .length = (layout & kHasLengths) != 0 ? 1 << ((layout >> 2) & 3) : 0,
          .label_end = 1 << ((layout >> 4) & 3)};
}

std::uint8_t Widths::pack() const {
  const unsigned lengths = length == 0 ? 0 : kHasLengths | log2_of(length) << 2;
  return static_cast<std::uint8_t>(log2_of(element) | lengths | log2_of(label_end) << 4);
}

Offsets::Offsets(const Header& header) {
  const Widths widths = Widths::unpack(header.layout);
  entries = widths.length == 0 ? header.length : header.run_count;
  lengths = align_up(elements + entries * widths.element * header.channels, widths.length);
  label_ends = align_up(lengths + entries * widths.length, widths.label_end);
  label_text = label_ends + std::int64_t{header.label_count} * widths.label_end;
}

int width_for(std::int64_t largest) {
  int width = 1;
  while (width < 8 && largest >> (8 * width) != 0) width *= 2;
  return width;
}

}  // namespace timewarp
