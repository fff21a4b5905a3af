// Reads the text form of a series; docs/rleseries.md has the grammar.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/series/builder.hpp"

namespace timewarp {

// Counts the characters in a piece of text, for the position in an error.
using CharacterCounter = std::int64_t (*)(std::string_view);

// Without a counter, every byte is a character.
void parse_series(std::string_view text, SeriesBuilder& out, CharacterCounter counter = nullptr);

// The finite number that all of `text` spells, if it spells one.
std::optional<double> parse_number(std::string_view text);

// Whether a label can be written without quotes.
bool is_bare_label(std::string_view text);

}  // namespace timewarp
