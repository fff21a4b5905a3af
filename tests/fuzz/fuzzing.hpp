// What the fuzz targets share.
#pragma once

#include <charconv>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "core/runtime/error.hpp"
#include "core/series/binary.hpp"
#include "core/series/text_input.hpp"
#include "core/series/text_output.hpp"

namespace timewarp::fuzzing {

inline void require(bool condition) {
  if (!condition) std::abort();
}

// Runs `body` on the input under a small budget. It may raise an Error, but must not leak.
template <typename Body>
int run(const std::uint8_t* data, std::size_t size, Body body) {
  MemoryAccount account{.limit = std::int64_t{64} << 20};
  const MemoryScope scope(account);
  try {
    body(std::string_view(reinterpret_cast<const char*>(data), size));
  } catch (const Error& error) {
    require(error.code() != ErrorCode::corrupt_value && *error.what() != '\0');
  }
  require(account.held == 0);
  return 0;
}

inline std::string_view unconverted(std::string_view label) { return label; }

// A series that was accepted must come back the same through its text and its binary form.
inline void require_round_trips(const SeriesBuilder& builder) {
  const OwnedSeries series(builder);
  const auto require_same = [&](const SeriesBuilder& again) {
    const OwnedSeries copy(again);
    const auto before = series.view().content();
    const auto after = copy.view().content();
    require(std::equal(before.begin(), before.end(), after.begin(), after.end()));
  };
  std::string text;
  print_series(
      series.view(),
      [](double value, char* out) {
        return static_cast<int>(std::to_chars(out, out + kMaxNumberText, value).ptr - out);
      },
      [&](std::string_view bytes) { text += bytes; });
  std::string message;
  send_series(series.view(), unconverted, [&](std::string_view bytes) { message += bytes; });
  try {
    SeriesBuilder from_text;
    parse_series(text, from_text);
    require_same(from_text);
    SeriesBuilder from_message;
    receive_series(message, unconverted, from_message);
    require_same(from_message);
  } catch (const Error&) {
    std::abort();
  }
}

}  // namespace timewarp::fuzzing
