#include "core/dtw/svg.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "core/costs/cell_cost.hpp"
#include "core/runtime/error.hpp"
#include "core/series/channels.hpp"
#include "core/series/summary.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kBuckets = 400;
constexpr std::int64_t kMostLinks = 200;
constexpr std::int64_t kMostLabels = 9;
constexpr int kLabelCharacters = 12;

constexpr double kPlotLeft = 100;
constexpr double kPlotWidth = 690;
constexpr double kPanelHeight = 110;

std::string joined(std::initializer_list<std::string_view> parts) {
  std::string text;
  for (const std::string_view part : parts) text += part;
  return text;
}

std::string decimal(double value, std::chars_format format, int precision) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), value, format, precision).ptr};
}

std::string pixels(double value) { return decimal(value, std::chars_format::fixed, 1); }

// Everything but letters and digits becomes a character reference, which suits any encoding.
std::string escaped(std::string_view label, CharacterDecoder decode) {
  std::string text;
  for (int count = 0; count < kLabelCharacters && !label.empty(); ++count) {
    char32_t c = decode(label);
    // XML has no way to write these.
    if (c < ' ' || c == 0xFFFE || c == 0xFFFF) c = 0xFFFD;
    if ((c >= '0' && c <= '9') || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z')) {
      text += static_cast<char>(c);
    } else {
      text.append("&#").append(std::to_string(c)).push_back(';');
    }
  }
  return label.empty() ? text : text + "&#8230;";
}

// One channel of a series, drawn across the whole width and on its own scale.
class Panel {
 public:
  Panel(const Series& series, double top, double height)
      : series_(series), buckets_(summarize(series, kBuckets)), top_(top), height_(height) {
    for (const Bucket& bucket : buckets_) {
      lowest_ = std::min(lowest_, bucket.lowest);
      highest_ = std::max(highest_, bucket.highest);
    }
  }

  // Where an element is drawn.
  [[nodiscard]] std::string point(std::int64_t position) const {
    const Bucket& bucket = buckets_[((position + 1) * std::ssize(buckets_) - 1) / series_.length()];
    const double share =
        (static_cast<double>(position) + 0.5) / static_cast<double>(series_.length());
    return x(share) + " " + y(bucket.typical);
  }

  // The outline of each bucket's range: a line of steps where buckets are single elements.
  [[nodiscard]] std::string outline(std::string_view colour) const {
    if (buckets_.empty()) return {};
    const std::int64_t count = std::ssize(buckets_);
    const auto edge = [&](std::int64_t bucket) {
      const std::int64_t position = bucket * series_.length() / count;
      return x(static_cast<double>(position) / static_cast<double>(series_.length()));
    };
    std::string data = joined({"M", edge(0), " ", y(buckets_[0].highest)});
    for (std::int64_t at = 0; at < count; ++at) {
      data += joined({"V", y(buckets_[at].highest), "H", edge(at + 1)});
    }
    for (std::int64_t at = count - 1; at >= 0; --at) {
      data += joined({"V", y(buckets_[at].lowest), "H", edge(at)});
    }
    return "<path stroke-width=\"1.5\" stroke=" + in_quotes(colour) + " fill=" + in_quotes(colour) +
           " d=\"" + data + "Z\"/>";
  }

  [[nodiscard]] std::string title(std::string_view name, double baseline) const {
    return caption(kPlotLeft + kPlotWidth, pixels(baseline),
                   std::string(name) + ": length " + std::to_string(series_.length()));
  }

  [[nodiscard]] std::string levels(CharacterDecoder decode) const {
    std::string svg;
    const auto level = [&](double value, const std::string& text) {
      svg += caption(kPlotLeft - 8, y(value, 4), text);
    };
    if (series_.kind() == Kind::numbers) {
      level(lowest_, decimal(lowest_, std::chars_format::general, 5));
      if (highest_ > lowest_) level(highest_, decimal(highest_, std::chars_format::general, 5));
    }
    const std::int64_t stride = (series_.label_count() + kMostLabels - 1) / kMostLabels;
    for (std::int64_t label = 0; label < series_.label_count(); label += stride) {
      level(static_cast<double>(label), escaped(series_.label(label), decode));
    }
    return svg;
  }

 private:
  static std::string x(double share) { return pixels(kPlotLeft + share * kPlotWidth); }

  [[nodiscard]] std::string y(double value, double shift = 0) const {
    return pixels(top_ + shift + height_ * (1 - fraction_between(lowest_, highest_, value)));
  }

  static std::string caption(double right, const std::string& baseline, const std::string& text) {
    return "<text x=" + in_quotes(pixels(right)) + " y=" + in_quotes(baseline) + ">" + text +
           "</text>";
  }

  Series series_;
  Vector<Bucket> buckets_;
  double top_;
  double height_;
  double lowest_ = kInfinity;
  double highest_ = -kInfinity;
};

// A series, with its channels one under another.
class Stack {
 public:
  Stack(const Series& series, double top) {
    const int count = series.channels();
    const double pitch = kPanelHeight / (count - kGapShare);
    channels_.reserve(count);
    for (int channel = 0; channel < count; ++channel) {
      const Series drawn =
          count == 1 ? series : channels_.emplace_back(channel_of(series, channel)).view();
      panels_.emplace_back(drawn, top + channel * pitch,
                           count == 1 ? kPanelHeight : pitch * (1 - kGapShare));
    }
  }

  [[nodiscard]] const Panel& first() const { return panels_.front(); }
  [[nodiscard]] const Panel& last() const { return panels_.back(); }

  [[nodiscard]] std::string outlines(std::string_view colour) const {
    std::string svg;
    for (const Panel& panel : panels_) {
      svg += panel.outline(colour);
      tick(64 * kBuckets);
    }
    return svg;
  }

  [[nodiscard]] std::string captions(std::string_view name, double baseline,
                                     CharacterDecoder decode) const {
    std::string svg = first().title(name, baseline);
    if (panels_.size() > kMostCaptioned) return svg;
    for (const Panel& panel : panels_) svg += panel.levels(decode);
    return svg;
  }

 private:
  static constexpr double kGapShare = 0.3;
  static constexpr std::size_t kMostCaptioned = 3;  // more leave no room for the text

  Vector<OwnedSeries> channels_;
  Vector<Panel> panels_;
};

}  // namespace

std::string alignment_svg(const Series& a, const Series& b, Alignment& path,
                          CharacterDecoder decode) {
  const Stack upper(a, 25);
  const Stack lower(b, 185);
  std::string links;
  // A path has fewer than m + n cells.
  const std::int64_t skipped = (a.length() + b.length()) / kMostLinks;
  while (const std::optional<PathStep> step = path.next()) {
    links += joined({"M", upper.last().point(step->i), "L", lower.first().point(step->j)});
    path.skip(skipped);
  }
  return R"(<svg xmlns="http://www.w3.org/2000/svg" width="800" height="320" viewBox="0 0 800 320" )"
         R"(role="img"><title>DTW alignment</title><rect width="800" height="320" fill="#fff"/>)"
         R"(<path stroke="#b8bec6" stroke-width="0.7" fill="none" d=)" +
         in_quotes(links) + "/>" + upper.outlines("#1f6fb5") + lower.outlines("#d9640d") +
         R"(<g font-family="sans-serif" font-size="11" fill="#444" text-anchor="end">)" +
         upper.captions("a", 15, decode) + lower.captions("b", 312, decode) + "</g></svg>";
}

}  // namespace timewarp
