// The parts of a picture: one channel of one series with its axes, and the pieces of SVG text.
#pragma once

#include <cmath>
#include <initializer_list>
#include <string>
#include <string_view>

#include "core/dtw/svg.hpp"
#include "core/series/summary.hpp"

namespace timewarp {

inline constexpr double kPlotLeft = 100;
inline constexpr double kPlotWidth = 680;

std::string joined(std::initializer_list<std::string_view> parts);
std::string short_number(double value);
// `anchor` is start, middle or end.
std::string caption(double x, double y, std::string_view anchor, std::string_view text);

// The heights of one channel of both series, so that a difference in level shows. Labels are at
// their places among those of both.
class Scale {
 public:
  Scale(const Series& a, const Series& b);

  // From 0 to 1.
  [[nodiscard]] double share(const Series& series, double element) const;
  [[nodiscard]] std::string captions(double top, double height, CharacterDecoder decode) const;

 private:
  Vector<std::string_view> labels_;
  double lowest_ = HUGE_VAL;
  double highest_ = -HUGE_VAL;
};

struct Panel {
  Series series;  // of one channel, drawn across the whole width
  const Scale& scale;
  double top;
  double height;

  [[nodiscard]] std::string point(std::int64_t position, double element) const;
  // A curve for numbers, and steps for labels. Where a bucket has several elements, their range.
  [[nodiscard]] std::string outline(std::int64_t most_buckets, std::string_view colour) const;
  // Positions from 1, along a line at height `y`, with their captions `offset` from it.
  [[nodiscard]] std::string axis(double y, double offset) const;
};

}  // namespace timewarp
