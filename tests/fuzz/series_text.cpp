// Guided by: series/text_input.cpp series/text_hints.cpp series/text_escapes.cpp series/builder.cpp
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return timewarp::fuzzing::run(data, size, [](std::string_view text) {
    timewarp::SeriesBuilder builder;
    // The server passes a C string.
    timewarp::parse_series(text.substr(0, text.find('\0')), builder);
    timewarp::fuzzing::require_round_trips(builder);
  });
}
