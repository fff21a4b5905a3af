// Reads the text form of a series; docs/rleseries.md has the grammar.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/series/builder.hpp"
#include "core/series/text_hints.hpp"

namespace timewarp {

// The encoding of the text and of the labels.
struct TextEncoding {
  // Counts the characters in a piece of text, for the position in an error. If null, bytes count.
  std::int64_t (*count_characters)(std::string_view text) = nullptr;
  // Appends a character, given its Unicode code point. If null, labels are in UTF-8.
  void (*append_character)(char32_t code_point, String& out) = nullptr;
};

// Valid text may still be a likely mistake, which is then returned.
std::optional<LikelyMistake> parse_series(std::string_view text, SeriesBuilder& out,
                                          TextEncoding encoding = {});

// For labels that the user did not quote one by one: whether they look like measurements.
std::optional<LikelyMistake> numbers_as_labels(const Series& series);

// The finite number that all of `text` spells, if it spells one.
std::optional<double> parse_number(std::string_view text);

// Whether a label can be written without quotes.
bool is_bare_label(std::string_view text);

}  // namespace timewarp
