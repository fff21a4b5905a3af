#include "core/series/channels.hpp"

#include <string>

#include "core/runtime/error.hpp"
#include "core/series/operations.hpp"

namespace timewarp {

OwnedSeries channel_of(const Series& series, int channel) {
  assert(channel >= 0 && channel < series.channels());

  if (series.kind() != Kind::channels) return OwnedSeries(series);
  SeriesBuilder out;
  for_each_run(series, [&](const Run& run) {
    out.add_number(series.vector_of(run.value)[channel], run.length);
  });
  return OwnedSeries(out);
}

void zip(std::span<const Series> parts, SeriesBuilder& out) {
  struct Part {
    const Series* series;
    SeriesReader reader;
    Run rest;
  };
  Vector<Part> cursors;
  for (const Series& part : parts) {
    require_numbers(part, "rle_zip", "Give each label a number first.");
    if (part.length() != parts[0].length()) {
      throw Error(ErrorCode::bad_argument,
                  "rle_zip needs equal lengths, not " + std::to_string(parts[0].length()) +
                      " and " + std::to_string(part.length()),
                  "Resample them over the same range, or cut them with rle_slice().");
    }
    cursors.push_back({&part, SeriesReader(part), {0, 0}});
  }
  Vector<double> element;
  for (std::int64_t left = parts.empty() ? 0 : parts[0].length(); left > 0;) {
    element.clear();
    std::int64_t shared = left;
    for (auto& [series, reader, rest] : cursors) {
      if (rest.length == 0) rest = reader.next_run().value();
      shared = std::min(shared, rest.length);
      for (int channel = 0; channel < series->channels(); ++channel) {
        element.push_back(series->number_of(rest.value, channel));
      }
    }
    for (Part& part : cursors) part.rest.length -= shared;
    out.add_vector(element, shared);
    left -= shared;
  }
}

void map_channels(const Series& series, SeriesBuilder& out,
                  const std::function<void(const Series&, SeriesBuilder&)>& transform) {
  if (series.kind() != Kind::channels) return transform(series, out);
  Vector<OwnedSeries> results;
  for (int channel = 0; channel < series.channels(); ++channel) {
    SeriesBuilder result;
    transform(channel_of(series, channel).view(), result);
    results.emplace_back(result);
  }
  Vector<Series> views;
  for (const OwnedSeries& result : results) views.push_back(result.view());
  zip(views, out);
}

}  // namespace timewarp
