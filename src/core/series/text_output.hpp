// Writes the text form of a series, which parse_series() reads back to the same value.
#pragma once

#include "core/series/series.hpp"
#include "core/series/sink.hpp"

namespace timewarp {

inline constexpr int kMaxNumberText = 32;

// Writes at most kMaxNumberText characters and returns how many.
using NumberPrinter = int (*)(double value, char* out);

void print_series(const Series& series, NumberPrinter print_number, const Sink& sink);

}  // namespace timewarp
