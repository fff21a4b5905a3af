#include "core/rollup/key_update.hpp"

#include "core/series/transforms.hpp"

namespace timewarp {

void add_piece(const RollupShape& shape, const SeriesBuilder& piece, SeriesBuilder& out) {
  const OwnedSeries stored(piece);
  if (shape.quantum) {
    quantize(stored.view(), *shape.quantum, out);
  } else {
    out.add_series(stored.view());
  }
}

void add_resampled(const RollupShape& shape, Period period, KeyReadings& readings,
                   SeriesBuilder& out) {
  SeriesBuilder piece;
  Resampler resampler;
  resampler.open(period, shape.step, piece);
  // A reading after the period makes the resampler fill it to its end.
  readings.read({readings.last_before(period.start).value_or(period.start),
                 readings.first_from(period.end).value_or(period.end)},
                [&](const Reading& reading) { resampler.add(reading); });
  resampler.close_at_last_reading();
  add_piece(shape, piece, out);
}

}  // namespace timewarp
