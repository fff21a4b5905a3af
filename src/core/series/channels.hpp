// Taking series apart into channels, and putting them together. Time follows the runs.
#pragma once

#include <functional>
#include <span>

#include "core/series/builder.hpp"

namespace timewarp {

// `channel` counts from 0 and is one of the series'.
OwnedSeries channel_of(const Series& series, int channel);

// The channels of all `parts`, in order. They are numbers, and equally long.
void zip(std::span<const Series> parts, SeriesBuilder& out);

// Applies a transform of one channel to each. It must give them all the same length.
void map_channels(const Series& series, SeriesBuilder& out,
                  const std::function<void(const Series&, SeriesBuilder&)>& transform);

}  // namespace timewarp
