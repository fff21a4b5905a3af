#include "core/nearest/screen.hpp"

namespace timewarp {

void Screen::set_query(std::span<const double> symbols) {
  has_envelope_ = false;
  query_.assign(symbols.begin(), symbols.end());
}

Stage Screen::try_envelopes(const GapCost& cost, std::span<const double> other, Band band,
                            double limit) {
  if (!has_envelope_ || envelope_.lower().size() != other.size() || band_.low != band.low ||
      band_.high != band.high) {
    has_envelope_ = false;  // in case of an error half-way
    envelope_.build(query_, band, std::ssize(other));
    band_ = band;
    has_envelope_ = true;
  }
  const double first = envelope_bound(cost, envelope_, other, limit);
  if (first > limit) return Stage::envelope;
  // On a single diagonal, the first bound was the whole sum already.
  if (band.width() == 1) return Stage::table;
  const double second =
      projection_bound(cost, query_, envelope_, other, band, first, limit, projection_);
  return second > limit ? Stage::projection : Stage::table;
}

}  // namespace timewarp
