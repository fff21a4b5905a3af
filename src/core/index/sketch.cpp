#include "core/index/sketch.hpp"

#include <cmath>
#include <cstring>
#include <limits>

#include "core/index/channel_runs.hpp"
#include "core/index/parts.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kStoredOverCopy = 7;
constexpr std::int64_t kSmallCopy = 256;  // bytes, which any series may have
constexpr std::int64_t kMostCoarseBytes = 4096;

float step_for(double spread) {
  constexpr float kLeastStep = 0x1p-100F;
  return std::max(std::nextafter(static_cast<float>(spread / 255), HUGE_VALF), kLeastStep);
}

void write_means(const Series& series, int channel, Parts parts, double low, float step,
                 std::uint8_t* out) {
  const double steps_in_one = 1 / double{step};
  std::int64_t part = 0;
  std::int64_t size = 1;
  std::int64_t left = size;
  double sum = 0;
  for_each_entry(series, channel, [&](double number, std::int64_t length) {
    const double steps = (number - low) * steps_in_one;
    while (length >= left && part < parts.count) {
      const double mean =
          size == 1 ? steps : (sum + steps * static_cast<double>(left)) / static_cast<double>(size);
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): it is not negative
      out[part++] = static_cast<std::uint8_t>(mean + 0.5);
      length -= left;
      sum = 0;
      if (part < parts.count) left = size = parts.start(part + 1) - parts.start(part);
    }
    sum += steps * static_cast<double>(length);
    left -= length;
  });
}

std::int64_t copy_parts_for(const Series& series) {
  const int channels = series.channels();
  const std::int64_t room = std::max(std::ssize(series.stored()) / kStoredOverCopy, kSmallCopy);
  if (series.length() * channels <= room &&
      CopyView::size(series.length(), channels) <= kMostCopyBytes) {
    return series.length();
  }
  const std::int64_t parts = std::min(room, kMostCoarseBytes) / channels;
  const bool adds_to_summary = parts > summary_parts(series.length(), channels);
  return adds_to_summary && parts < series.length() ? parts : 0;
}

}  // namespace

Sketch::Sketch(const std::optional<Series>& series, Location row) {
  summary.row = row;
  if (!series) return;
  summary.content = series->empty() ? Content::empty : Content::unbounded;
  if (series->empty() || series->kind() == Kind::labels ||
      series->length() > std::numeric_limits<std::uint32_t>::max()) {
    return;
  }
  const int channels = series->channels();
  Vector<double> lows;
  Extent all;
  double widest = 0;
  for (int channel = 0; channel < channels; ++channel) {
    Extent own;
    for_each_entry(*series, channel, [&](double x, std::int64_t) { own.include({x, x}); });
    lows.push_back(own.lowest);
    widest = std::max(widest, own.spread());
    all.include(own);
  }
  if (all.spread() > kWidestSpread) return;

  summary.content = Content::numbers;
  summary.length = series->length();
  summary.channels = channels;
  summary.low = all.lowest;
  summary.step = step_for(all.spread());
  const Parts few{series->length(), summary_parts(series->length(), channels)};
  for (int channel = 0; channel < summary_channels(channels); ++channel) {
    write_means(*series, channel, few, summary.low, summary.step,
                &summary.means[channel * few.count]);
  }

  const Parts many{series->length(), copy_parts_for(*series)};
  if (many.count == 0) return;
  summary.copy_parts = many.count;
  const CopyHeader header{.row = row, .parts = summary.copy_parts, .step = step_for(widest)};
  copy.resize(CopyView::size(many.count, channels));
  std::memcpy(copy.data(), &header, sizeof header);
  std::memcpy(copy.data() + sizeof header, lows.data(), channels * sizeof(double));
  const CopyView view(copy, channels);
  for (int channel = 0; channel < channels; ++channel) {
    write_means(*series, channel, many, lows[channel], header.step,
                const_cast<std::uint8_t*>(view.plane(channel)));
  }
}

}  // namespace timewarp
