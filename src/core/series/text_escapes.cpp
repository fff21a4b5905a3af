#include "core/series/text_escapes.hpp"

#include <charconv>
#include <cstdint>

namespace timewarp {
namespace {

constexpr std::string_view kEscaped = "\"'\\/bfnrt";
constexpr std::string_view kMeant = "\"'\\/\b\f\n\r\t";
constexpr std::size_t kUnitLength = 6;

// The UTF-16 unit of the \uXXXX that `text` starts with.
std::optional<char32_t> read_unit(std::string_view text) {
  if (text.size() < kUnitLength || !text.starts_with("\\u")) return std::nullopt;
  std::uint16_t unit = 0;
  const char* const end = text.data() + kUnitLength;
  if (std::from_chars(text.data() + 2, end, unit, 16).ptr != end) return std::nullopt;
  return unit;
}

bool is_high_surrogate(char32_t unit) { return (unit & 0xFC00) == 0xD800; }
bool is_low_surrogate(char32_t unit) { return (unit & 0xFC00) == 0xDC00; }

}  // namespace

std::optional<Escape> read_escape(std::string_view text) {
  if (text.size() < 2) return std::nullopt;
  if (const std::size_t at = kEscaped.find(text[1]); at != std::string_view::npos) {
    return Escape{static_cast<char32_t>(kMeant[at]), 2};
  }
  const std::optional<char32_t> unit = read_unit(text);
  if (!unit || *unit == 0 || is_low_surrogate(*unit)) return std::nullopt;
  if (!is_high_surrogate(*unit)) return Escape{*unit, kUnitLength};
  const std::optional<char32_t> low = read_unit(text.substr(kUnitLength));
  if (!low || !is_low_surrogate(*low)) return std::nullopt;
  return Escape{0x10000 + ((*unit & 0x3FF) << 10 | (*low & 0x3FF)), 2 * kUnitLength};
}

void append_utf8(char32_t code_point, String& out) {
  constexpr unsigned kLeads[] = {0x00, 0xC0, 0xE0, 0xF0};
  int more = 0;
  for (const char32_t first_longer : {0x80, 0x800, 0x10000}) more += code_point >= first_longer;
  out += static_cast<char>(kLeads[more] | code_point >> (6 * more));
  while (more-- > 0) out += static_cast<char>(0x80 | (code_point >> (6 * more) & 0x3F));
}

}  // namespace timewarp
