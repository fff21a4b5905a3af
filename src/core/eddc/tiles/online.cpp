#include "core/eddc/tiles/online.hpp"

#include <cassert>

namespace timewarp {
namespace {

double online_bytes(const Alphabet& alphabet, LaneFormat format, std::int64_t m, std::int64_t n) {
  return GrowthTable::bytes_for(alphabet.model(), Side::source, alphabet.size(), format, m) +
         GrowthTable::bytes_for(alphabet.model(), Side::target, alphabet.size(), format, n) +
         PrefixTable::bytes_for(format, alphabet.size(), m, n);
}

}  // namespace

OnlineEddc::OnlineEddc(EditCosts& costs, const Series& source, const Series& target)
    : alphabet_(costs, source, target) {
  add(alphabet_.encode(source), alphabet_.encode(target));
}

double OnlineEddc::bytes_for(EditCosts& costs, const Series& source, const Series& target) {
  const Alphabet alphabet(costs, source, target);
  const double bound = growth_bound(alphabet.costs(), Side::source, alphabet.encode(source)) +
                       growth_bound(alphabet.costs(), Side::target, alphabet.encode(target));
  return static_cast<double>(alphabet.bytes()) +
         online_bytes(alphabet, LaneFormat::holding(bound, alphabet.model().whole), source.length(),
                      target.length());
}

bool OnlineEddc::extend(Side side, const Series& series) {
  const std::optional<LetterRuns> runs = alphabet_.try_encode(series, length(side));
  if (runs) append(side, *runs);
  return runs.has_value();
}

void OnlineEddc::append(Side side, std::span<const LetterRun> runs) {
  if (side == Side::source) return add(runs, {});
  add({}, runs);
}

void OnlineEddc::truncate(Side side, std::int64_t length) {
  assert(length >= 0 && length <= this->length(side));

  letters_[static_cast<int>(side)].resize(length);
  tables_->growth[static_cast<int>(side)].truncate(length);
  tables_->prefixes.truncate(this->length(Side::source), this->length(Side::target));
}

void OnlineEddc::add(std::span<const LetterRun> to_source, std::span<const LetterRun> to_target) {
  const ClosedCosts& model = alphabet_.model();
  const std::array added{to_source, to_target};
  for (const Side side : {Side::source, Side::target}) {
    const auto last = letters(side).empty() ? std::nullopt : std::optional(letters(side).back());
    bound_ += growth_bound(model.closed, side, added[static_cast<int>(side)], last);
  }
  // Lanes that have become too narrow mean a fresh start, which happens twice at most.
  const LaneFormat format = LaneFormat::holding(bound_, model.whole);
  if (tables_ && grown(Side::source).format() != format) tables_.reset();
  const std::int64_t m = length(Side::source) + length_of(to_source);
  const std::int64_t n = length(Side::target) + length_of(to_target);
  require_memory(online_bytes(alphabet_, format, m, n) - static_cast<double>(tables_ ? bytes() : 0),
                 "the tables of eddc", "Compare shorter series.");
  if (!tables_) {
    const Vector<Letter> lanes = all_letters(alphabet_);
    tables_.emplace(Stages{{GrowthTable(model, Side::source, lanes, format),
                            GrowthTable(model, Side::target, lanes, format)},
                           PrefixTable(format, alphabet_.size())});
  }
  for (int side = 0; side < 2; ++side) {
    const Vector<Letter> more = expand(added[side]);
    letters_[side].insert(letters_[side].end(), more.begin(), more.end());
    GrowthTable& table = tables_->growth[side];
    const auto missing = std::span<const Letter>(letters_[side]).subspan(table.length());
    if (!missing.empty() || table.length() == 0) table.append(missing);
  }
  tables_->prefixes.extend(grown(Side::source), m, grown(Side::target), n);
}

double OnlineEddc::distance() const {
  const std::int64_t m = length(Side::source);
  const std::int64_t n = length(Side::target);
  if (m > 0 && n > 0) return alphabet_.model().distance_of(prefixes().distance(m, n));
  const Side side = m > 0 ? Side::source : Side::target;
  return alphabet_.model().distance_of(growth_from_nothing(alphabet_, side, grown(side), m + n));
}

std::int64_t OnlineEddc::bytes() const {
  const std::size_t letters = letters_[0].capacity() + letters_[1].capacity();
  return static_cast<std::int64_t>(sizeof *this + letters * sizeof(Letter)) + alphabet_.bytes() +
         tables_->growth[0].bytes() + tables_->growth[1].bytes() + prefixes().bytes();
}

}  // namespace timewarp
