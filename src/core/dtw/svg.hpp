// A picture of two series and their alignment, whose size does not depend on their length.
#pragma once

#include <string>
#include <string_view>

#include "core/costs/scoring.hpp"
#include "core/dtw/table/path.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// The Unicode code point of the character that `text` starts with, which it removes from `text`.
using CharacterDecoder = char32_t (*)(std::string_view& text);

// `path` is that of `a` and `b`, not yet read. The result is ASCII.
std::string alignment_svg(const Scoring& scoring, const Series& a, const Series& b, Alignment& path,
                          CharacterDecoder decode);

}  // namespace timewarp
