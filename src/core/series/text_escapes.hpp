// The escapes in a quoted label: JSON's, and \'.
#pragma once

#include <optional>
#include <string_view>

#include "core/runtime/memory.hpp"

namespace timewarp {

struct Escape {
  char32_t code_point;
  std::size_t length;  // of its text
};

// The escape that `text` starts with, backslash included; a surrogate pair is one. Nothing if it is
// not valid, or stands for a character that text cannot hold.
std::optional<Escape> read_escape(std::string_view text);

void append_utf8(char32_t code_point, String& out);

}  // namespace timewarp
