// Recognises what clients, spreadsheets and editors commonly put where a series should be.
#pragma once

#include <cstddef>
#include <string_view>

namespace timewarp {

// A hint for text that stops making sense at `offset`; empty if the mistake is not a known one.
std::string_view hint_for_mistake(std::string_view text, std::size_t offset);

}  // namespace timewarp
