// Guided by: series/binary.cpp series/builder.cpp
#include "fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return timewarp::fuzzing::run(data, size, [](std::string_view message) {
    timewarp::SeriesBuilder builder;
    timewarp::receive_series(message, timewarp::fuzzing::unconverted, builder);
    timewarp::fuzzing::require_round_trips(builder);
  });
}
