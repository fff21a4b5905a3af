#include "core/dtw/svg.hpp"

#include <algorithm>
#include <array>

#include "core/dtw/svg_links.hpp"
#include "core/dtw/svg_panel.hpp"
#include "core/runtime/error.hpp"
#include "core/series/channels.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kBuckets = 400;  // for all channels of a series
constexpr int kMostDrawnChannels = 8;
constexpr int kMostCaptionedChannels = 3;  // more leave no room for the text
constexpr double kStackHeight = 110;
constexpr double kGapShare = 0.3;
constexpr std::array<double, 2> kStackTops{50, 220};
constexpr std::array<std::string_view, 2> kColours{"#1f6fb5", "#d9640d"};

// Both series, each with its channels one under another.
class Stacks {
 public:
  Stacks(const Series& a, const Series& b)
      : series_{a, b}, count_(std::min(std::max(a.channels(), b.channels()), kMostDrawnChannels)) {
    for (int channel = 0; channel < count_; ++channel) {
      for (const Series& series : series_)
        channels_.push_back(series.channels() > 1 ? channel_of(series, channel) : OwnedSeries());
      scales_.emplace_back(drawn(0, channel), drawn(1, channel));
    }
  }

  [[nodiscard]] Panel panel(int side, int channel) const {
    const double pitch = kStackHeight / (count_ - kGapShare);
    return {drawn(side, channel), scales_[channel], kStackTops[side] + channel * pitch,
            pitch * (1 - kGapShare)};
  }

  // From the lowest channel of the first series to the highest of the second.
  [[nodiscard]] std::string line(const Link& link) const {
    return joined(
        {"M", panel(0, count_ - 1).point(link.i, series_[0].number_of(link.a_element, count_ - 1)),
         "L", panel(1, 0).point(link.j, series_[1].number_of(link.b_element, 0))});
  }

  [[nodiscard]] std::string draw(int side, CharacterDecoder decode) const {
    std::string svg;
    for (int channel = 0; channel < count_; ++channel) {
      const Panel own = panel(side, channel);
      svg += own.outline(kBuckets / count_, kColours[side]);
      if (count_ <= kMostCaptionedChannels) svg += own.scale.captions(own.top, own.height, decode);
    }
    // The axes are outside, where no line crosses them.
    return svg + (side == 0 ? panel(0, 0).axis(kStackTops[0] - 8, -7)
                            : panel(1, 0).axis(kStackTops[1] + kStackHeight + 8, 16));
  }

 private:
  [[nodiscard]] Series drawn(int side, int channel) const {
    return series_[side].channels() > 1 ? channels_[2 * channel + side].view() : series_[side];
  }

  std::array<Series, 2> series_;
  int count_;
  Vector<OwnedSeries> channels_;
  Vector<Scale> scales_;
};

}  // namespace

std::string alignment_svg(const Scoring& scoring, const Series& a, const Series& b, Alignment& path,
                          CharacterDecoder decode) {
  const Stacks stacks(a, b);
  const Links chosen = choose_links(a, b, path);
  std::string matches;
  std::string mismatches;
  for (const Link& link : chosen.links)
    (link.role == Link::Role::mismatch ? mismatches : matches) += stacks.line(link);
  const std::string distance =
      a.empty() != b.empty() ? "Infinity" : short_number(scoring.distance_of(chosen.sum));
  const std::string heading =
      "distance " + distance + (mismatches.empty() ? "" : "; red lines join unequal labels");
  constexpr const char* kOpening =
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="800" height="380" viewBox="0 0 800 380" )"
      R"(role="img" font-family="sans-serif" font-size="11" fill="#444"><title>DTW alignment</title>)"
      R"(<rect width="800" height="380" fill="#fff"/>)"
      R"(<path stroke="#b8bec6" stroke-width="0.7" fill="none" d=)";
  return joined(
      {kOpening, in_quotes(matches), R"(/><path stroke="#d11a2a" fill="none" d=)",
       in_quotes(mismatches), "/>", stacks.draw(0, decode), stacks.draw(1, decode),
       caption(kPlotLeft, 16, "start", heading),
       caption(kPlotLeft + kPlotWidth, 16, "end", "a: length " + std::to_string(a.length())),
       caption(kPlotLeft + kPlotWidth, 372, "end", "b: length " + std::to_string(b.length())),
       "</svg>"});
}

}  // namespace timewarp
