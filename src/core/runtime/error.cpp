#include "core/runtime/error.hpp"

#include <array>
#include <charconv>
#include <cmath>

namespace timewarp {

std::string describe_number(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value > 0 ? "Infinity" : "-Infinity";
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::string describe_bytes(double bytes) {
  constexpr std::array units{" bytes", " kB", " MB", " GB", " TB", " PB"};
  std::size_t unit = 0;
  for (; bytes >= 10 * 1024 && unit + 1 < units.size(); ++unit) bytes /= 1024;
  return describe_number(std::ceil(bytes)) + units[unit];
}

std::string in_quotes(std::string_view text) {
  std::string quoted(1, '"');
  quoted.append(text).push_back('"');
  return quoted;
}

}  // namespace timewarp
