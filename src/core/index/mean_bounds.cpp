#include "core/index/mean_bounds.hpp"

#include "core/costs/rounding.hpp"

namespace timewarp {
namespace {

// The envelope of a longer series is taken in this many stretches, each at its widest.
constexpr std::int64_t kMostStretches = 2048;

}  // namespace

void MeanBounds::fill(Parts parts, int channel, float* lower, std::int64_t stride) const {
  const double origin = query_.extent().lowest;
  Outline::Reach reach(query_, channel, Band::around(query_.length(), parts.length, band_));
  for (std::int64_t part = 0; part < parts.count; ++part) {
    const std::int64_t start = parts.start(part);
    const std::int64_t end = parts.start(part + 1);
    const auto size = static_cast<double>(end - start);
    Extent sum{0, 0};
    if (part == 0 || part == parts.count - 1) {
      sum.lowest = sum.highest =
          (part == 0 ? query_.first(channel) : query_.last(channel)) - origin;
    } else {
      const std::int64_t stretch = (parts.length - 1) / kMostStretches + 1;
      for (std::int64_t from = start; from < end; from += stretch) {
        const std::int64_t count = std::min(stretch, end - from);
        const Extent extent = reach.of_columns(from, from + count - 1);
        sum.lowest += (extent.lowest - origin) * static_cast<double>(count);
        sum.highest += (extent.highest - origin) * static_cast<double>(count);
      }
    }
    lower[part] = static_cast<float>(sum.lowest / size);
    lower[stride + part] = static_cast<float>(sum.highest / size);
    lower[2 * stride + part] = static_cast<float>(size / static_cast<double>(parts.length));
  }
}

const Vector<float>& MeanBounds::envelope_for(Key key) {
  if (const auto kept = kept_.find(key); kept != kept_.end()) return kept->second;
  const auto [length, copy_parts] = key;
  const bool is_summary = copy_parts == 0;
  const int channels = is_summary ? summary_channels(query_.channels()) : query_.channels();
  const Parts parts{length, is_summary ? summary_parts(length, query_.channels()) : copy_parts};
  const std::int64_t plane = is_summary ? parts.count : CopyView::plane_bytes(parts.count);
  const std::int64_t stride = is_summary ? kSummaryMeans : channels * plane;

  constexpr std::int64_t kBytesAnEntry = 96;
  const std::int64_t bytes = kBytesAnEntry + 3 * stride * std::int64_t{sizeof(float)};
  if (bytes_ + bytes > most_bytes_) {
    kept_.clear();
    bytes_ = 0;
  }
  Vector<float> envelope(3 * stride);
  for (int channel = 0; channel < channels; ++channel)
    fill(parts, channel, &envelope[channel * plane], stride);
  bytes_ += bytes;
  return kept_.emplace(key, std::move(envelope)).first->second;
}

MeanEnvelope MeanBounds::view(const Vector<float>& envelope, std::int64_t start) const {
  const std::int64_t stride = std::ssize(envelope) / 3;
  return {.lower = &envelope[start],
          .upper = &envelope[stride + start],
          .shares = &envelope[2 * stride + start],
          .origin = query_.extent().lowest,
          .radius = query_.extent().spread(),
          .squared = squared_};
}

void MeanBounds::bound(std::span<const Summary> summaries, double* bounds) {
  const std::int64_t length = summaries.front().length;
  mean_costs(view(envelope_for({length, 0}), 0), summaries, bounds);
  for (double& bound : std::span(bounds, summaries.size()))
    bound = rounding::below_float_sum(bound) * static_cast<double>(length);
}

double MeanBounds::bound(const CopyView& copy, std::int64_t length) {
  const std::int64_t parts = copy.header().parts;
  const Vector<float>& envelope = envelope_for({length, parts});
  double sum = 0;
  for (int channel = 0; channel < query_.channels(); ++channel) {
    sum += mean_cost(view(envelope, channel * CopyView::plane_bytes(parts)), copy.plane(channel),
                     parts, copy.low(channel), copy.header().step);
  }
  return rounding::below_float_sum(sum) * static_cast<double>(length);
}

}  // namespace timewarp
