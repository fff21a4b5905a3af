#include "core/nearest/screen.hpp"

namespace timewarp {
namespace {

void take_channel(std::span<const double> symbols, std::size_t channel, Vector<double>& out) {
  out.resize(symbols.size());
  for (std::size_t at = 0; at < symbols.size(); ++at) out[at] = numbers_at(symbols[at])[channel];
  tick(std::ssize(symbols));
}

}  // namespace

void Screen::set_query(const CellCost& cost, std::span<const double> symbols) {
  enveloped_length_ = 0;
  channels_.resize(cost.channels);
  if (!cost.has_channels()) return channels_[0].query.assign(symbols.begin(), symbols.end());
  for (std::size_t index = 0; index < channels_.size(); ++index)
    take_channel(symbols, index, channels_[index].query);
}

Stage Screen::try_envelopes(const GapCost& cost, std::span<const double> other, Band band,
                            double limit) {
  if (enveloped_length_ != other.size() || band_.low != band.low || band_.high != band.high) {
    enveloped_length_ = 0;  // in case of an error half-way
    for (Channel& channel : channels_)
      channel.envelope.build(channel.query, band, std::ssize(other));
    band_ = band;
    enveloped_length_ = other.size();
  }
  const bool has_several = channels_.size() > 1;
  const auto columns_of = [&](const Channel& channel) {
    return has_several ? std::span<const double>(channel.other) : other;
  };
  double sum = 0;
  for (std::size_t index = 0; index < channels_.size(); ++index) {
    Channel& channel = channels_[index];
    if (has_several) take_channel(other, index, channel.other);
    // It must not stop early unless the row is dropped: the next bound builds on it.
    channel.bound = envelope_bound(cost, channel.envelope, columns_of(channel), limit);
    sum += channel.bound;
    if (sum > limit) return Stage::envelope;
  }
  // On a single diagonal, the first bound was the whole sum already.
  if (band.width() == 1) return Stage::table;
  sum = 0;
  for (const Channel& channel : channels_) {
    sum += projection_bound(cost, channel.query, channel.envelope, columns_of(channel), band,
                            channel.bound, limit, projection_);
    if (sum > limit) return Stage::projection;
  }
  return Stage::table;
}

}  // namespace timewarp
