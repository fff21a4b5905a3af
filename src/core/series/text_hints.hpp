// Recognises what clients, spreadsheets and editors commonly put where a series should be.
#pragma once

#include <cstddef>
#include <string_view>

namespace timewarp {

// Input that is valid, but probably does not mean what was meant.
struct LikelyMistake {
  std::string_view message;
  std::string_view hint;
};

inline constexpr LikelyMistake kMissingValueWord{
    "a word for a missing value, such as NA or NaN, is read as a series of letters",
    "Use NULL for a missing series; COPY has the option NULL for that. If the letters are meant, "
    "put "
    "them in brackets: [N, A]."};
inline constexpr LikelyMistake kCommaInNumbers{
    "a decimal comma or a thousands separator is read as a separator between numbers",
    "Write decimals with a point and no separators: [1.5, 2000]. If each comma does separate two "
    "numbers, space them all alike."};
inline constexpr LikelyMistake kNumbersAsLabels{
    "numbers that are held as text are read as labels",
    "Labels are only ever equal or unequal. To compare them as numbers, cast the text to float8 or "
    "float8[] first."};

// A hint for text that stops making sense at `offset`; empty if the mistake is not a known one.
std::string_view hint_for_mistake(std::string_view text, std::size_t offset);

}  // namespace timewarp
