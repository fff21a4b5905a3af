#include "core/dtw/svg_panel.hpp"

#include <algorithm>
#include <array>
#include <charconv>

#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kMostLabels = 9;
constexpr int kLabelCharacters = 12;
constexpr std::int64_t kMostTicks = 7;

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

double x_of(const Series& series, double position) {
  return kPlotLeft + position / static_cast<double>(series.length()) * kPlotWidth;
}

// 1, 2 or 5 times a power of ten.
std::int64_t tick_step(std::int64_t length) {
  for (std::int64_t power = 1;; power *= 10) {
    for (const std::int64_t step : {power, 2 * power, 5 * power}) {
      if (length / step <= kMostTicks) return step;
    }
  }
}

}  // namespace

std::string joined(std::initializer_list<std::string_view> parts) {
  std::string text;
  for (const std::string_view part : parts) text += part;
  return text;
}

std::string short_number(double value) { return decimal(value, std::chars_format::general, 5); }

std::string caption(double x, double y, std::string_view anchor, std::string_view text) {
  return joined({"<text x=", in_quotes(pixels(x)), " y=", in_quotes(pixels(y)),
                 " text-anchor=", in_quotes(anchor), ">", text, "</text>"});
}

Scale::Scale(const Series& a, const Series& b) {
  for (const Series& series : {a, b}) {
    const auto middle = std::ssize(labels_);
    for (std::int64_t label = 0; label < series.label_count(); ++label, tick())
      labels_.push_back(series.label(label));
    std::inplace_merge(labels_.begin(), labels_.begin() + middle, labels_.end());
    for (const double number : series.entry_numbers()) {
      lowest_ = std::min(lowest_, number);
      highest_ = std::max(highest_, number);
      tick();
    }
  }
  labels_.erase(std::unique(labels_.begin(), labels_.end()), labels_.end());
  if (labels_.empty()) return;
  lowest_ = 0;
  highest_ = static_cast<double>(labels_.size() - 1);
}

double Scale::share(const Series& series, double element) const {
  if (series.kind() == Kind::labels) {
    const auto place = std::lower_bound(labels_.begin(), labels_.end(), series.label_of(element));
    element = static_cast<double>(place - labels_.begin());
  }
  return fraction_between(lowest_, highest_, element);
}

std::string Scale::captions(double top, double height, CharacterDecoder decode) const {
  std::string svg;
  const auto level = [&](double value, const std::string& text) {
    const double y = top + height * (1 - fraction_between(lowest_, highest_, value));
    svg += caption(kPlotLeft - 8, y + 4, "end", text);
  };
  if (labels_.empty() && lowest_ <= highest_) level(lowest_, short_number(lowest_));
  if (labels_.empty() && fraction_between(lowest_, highest_, highest_) > 0 && lowest_ < highest_)
    level(highest_, short_number(highest_));
  const std::int64_t stride = (std::ssize(labels_) + kMostLabels - 1) / kMostLabels;
  for (std::int64_t label = 0; label < std::ssize(labels_); label += stride)
    level(static_cast<double>(label), escaped(labels_[label], decode));
  return svg;
}

std::string Panel::point(std::int64_t position, double element) const {
  return pixels(x_of(series, static_cast<double>(position) + 0.5)) + " " +
         pixels(top + height * (1 - scale.share(series, element)));
}

std::string Panel::outline(std::int64_t most_buckets, std::string_view colour) const {
  const Vector<Bucket> buckets = summarize(series, most_buckets);
  if (buckets.empty()) return {};
  const std::int64_t count = std::ssize(buckets);
  const auto edge = [&](std::int64_t bucket) {
    const std::int64_t position = bucket * series.length() / count;
    return x_of(series, static_cast<double>(position));
  };
  const bool has_steps = series.kind() == Kind::labels || count == 1;
  std::string data;
  const auto add = [&](std::int64_t from, std::int64_t to, double element) {
    const std::string y = pixels(top + height * (1 - scale.share(series, element)));
    if (!has_steps) {
      data += joined({data.empty() ? "M" : " ", pixels((edge(from) + edge(to)) / 2), " ", y});
      return;
    }
    data += joined(
        {data.empty() ? joined({"M", pixels(edge(from)), " "}) : "V", y, "H", pixels(edge(to))});
  };
  for (std::int64_t at = 0; at < count; ++at) add(at, at + 1, buckets[at].highest);
  const bool has_ranges = count < series.length();
  for (std::int64_t at = count; has_ranges && at > 0; --at) add(at, at - 1, buckets[at - 1].lowest);
  return joined({R"(<path stroke-width="1.5" stroke-linejoin="round" stroke=)", in_quotes(colour),
                 " fill=", in_quotes(has_ranges ? colour : "none"), " d=", in_quotes(data), "/>"});
}

std::string Panel::axis(double y, double offset) const {
  std::string line = joined({"M", pixels(kPlotLeft), " ", pixels(y), "h", pixels(kPlotWidth)});
  std::string captions;
  const std::int64_t step = tick_step(series.length());
  for (std::int64_t position = 1; position <= series.length();
       position = (position / step + 1) * step) {
    const double x = x_of(series, static_cast<double>(position) - 0.5);
    line += joined({"M", pixels(x), " ", pixels(y), offset < 0 ? "v-4" : "v4"});
    captions += caption(x, y + offset, "middle",
                        position < 10'000'000 ? std::to_string(position)
                                              : short_number(static_cast<double>(position)));
  }
  return R"(<path stroke="#888" fill="none" d=)" + in_quotes(line) + "/>" + captions;
}

}  // namespace timewarp
