#include "core/series/series.hpp"

#include <algorithm>
#include <cassert>
#include <string>

#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

constexpr Header kEmptyHeader{0, kFormatVersion, 1, Kind::empty, 0, 0, 0, 0};

// A scan checks every row, so the errors stay out of its way.
[[noreturn, gnu::cold, gnu::noinline]] void refuse_damaged() {
  throw Error(ErrorCode::corrupt_value, "stored rleseries is damaged");
}

[[noreturn, gnu::cold, gnu::noinline]] void refuse_version(int version) {
  throw Error(ErrorCode::corrupt_value,
              "stored rleseries has unknown format version " + std::to_string(version),
              "Install the release of pg_timewarp that wrote it, or a later one.");
}

void require_intact(bool condition) {
  if (!condition) refuse_damaged();
}

const Header* checked_header(std::span<const std::byte> stored) {
  assert(reinterpret_cast<std::uintptr_t>(stored.data()) % 8 == 0);

  require_intact(stored.size() >= sizeof(Header));
  const auto* header = reinterpret_cast<const Header*>(stored.data());
  require_valid(*header);
  return header;
}

}  // namespace

void require_valid(const Header& header) {
  if (header.version != kFormatVersion && header.version != kChannelsVersion)
    refuse_version(header.version);
  require_intact(header.version == kChannelsVersion
                     ? header.channels > 1 && header.kind == Kind::channels
                     : header.channels == 1 && header.kind <= Kind::labels);
  require_intact(header.run_count <= header.length && header.length <= kMaxLength &&
                 (header.kind == Kind::empty) == (header.length == 0) &&
                 (header.run_count == 0) == (header.length == 0) &&
                 (header.kind == Kind::labels) == (header.label_count != 0));
}

Series::Series() : stored_(std::as_bytes(std::span(&kEmptyHeader, 1))), header_(&kEmptyHeader) {}

[[gnu::flatten]] Series::Series(std::span<const std::byte> stored)
    : stored_(stored), header_(checked_header(stored)), widths_(Widths::unpack(header_->layout)) {
  const Offsets offsets(*header_);
  require_intact(offsets.label_text <= std::ssize(stored) &&
                 (kind() == Kind::numbers || kind() == Kind::channels) ==
                     (widths_.element == sizeof(double)));
  if (kind() == Kind::channels) {
    require_intact(offsets.entries == run_count());
    widths_.element = kNoElements;
  }
  entry_count_ = offsets.entries;
  elements_ = stored.data() + offsets.elements;
  lengths_ = stored.data() + offsets.lengths;
  label_ends_ = stored.data() + offsets.label_ends;
  label_text_ = reinterpret_cast<const char*>(stored.data() + offsets.label_text);
  const std::int64_t text_size =
      label_count() == 0 ? 0 : load_packed(label_ends_, widths_.label_end, label_count() - 1);
  require_intact(text_size == std::ssize(stored) - offsets.label_text);
}

std::string_view Series::label(std::int64_t index) const {
  assert(index >= 0 && index < label_count());

  const std::int64_t begin =
      index == 0 ? 0 : load_packed(label_ends_, widths_.label_end, index - 1);
  return {label_text_ + begin, label_text_ + load_packed(label_ends_, widths_.label_end, index)};
}

std::optional<std::int64_t> Series::find_label(std::string_view text) const {
  std::int64_t low = 0;
  std::int64_t high = label_count();
  while (low < high) {
    const std::int64_t middle = (low + high) / 2;
    const int order = label(middle).compare(text);
    if (order == 0) return middle;
    if (order < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return std::nullopt;
}

std::span<const double> Series::entry_numbers() const {
  if (kind() != Kind::numbers) return {};
  return {reinterpret_cast<const double*>(elements_), static_cast<std::size_t>(entry_count_)};
}

std::span<const std::uint8_t> Series::entry_bytes() const {
  if (kind() != Kind::labels || widths_.element != 1) return {};
  return {reinterpret_cast<const std::uint8_t*>(elements_), static_cast<std::size_t>(entry_count_)};
}

void require_one_channel(ElementType type, std::string_view what) {
  if (type.kind != Kind::channels) return;
  throw Error(ErrorCode::bad_argument,
              std::string(what) + " needs one channel, not " + std::to_string(type.channels),
              "Take one with rle_channel().");
}

void require_same_type(ElementType first, ElementType second) {
  if (first == second || first.kind == Kind::empty || second.kind == Kind::empty) return;
  if (first.kind != Kind::labels && second.kind != Kind::labels) {
    throw Error(
        ErrorCode::bad_argument,
        "cannot mix different numbers of channels: " + std::to_string(first.channels) + " and " +
            std::to_string(second.channels),
        "Arrays are read time first. rle_channel() and rle_zip() choose and join channels.");
  }
  throw Error(
      ErrorCode::bad_argument,
      first.kind == Kind::labels
          ? "cannot mix numbers with labels: the first series holds labels, the second numbers"
          : "cannot mix numbers with labels: the first series holds numbers, the second labels",
      "If both should hold numbers, look for a word such as NA, or for numbers that came as "
      "text: both are read as labels. If both should hold labels, quote the numbers.");
}

SeriesReader::SeriesReader(const Series& series, std::int64_t start) : series_(series) {
  assert(start >= 0);

  if (start >= series.length()) {
    entry_ = series.entry_count();
  } else if (series.is_plain()) {
    entry_ = start;
  } else {
    for (used_ = start; used_ >= series.entry_length(entry_); ++entry_) {
      used_ -= series.entry_length(entry_);
      tick();
    }
  }
}

std::span<double> SeriesReader::read(std::span<double> out) {
  std::int64_t count = 0;
  while (count < std::ssize(out) && entry_ < series_.entry_count()) {
    const std::int64_t room = std::min(std::ssize(out) - count, kPollInterval);
    std::int64_t step = 0;
    if (series_.is_plain()) {
      step = std::min(room, series_.entry_count() - entry_);
      for (std::int64_t i = 0; i < step; ++i) out[count + i] = series_.entry_value(entry_ + i);
      entry_ += step;
    } else {
      const std::int64_t left = series_.entry_length(entry_) - used_;
      step = std::min(room, left);
      std::fill_n(out.begin() + count, step, series_.entry_value(entry_));
      used_ = step == left ? 0 : used_ + step;
      entry_ += step == left ? 1 : 0;
    }
    count += step;
    tick(step);
  }
  return out.first(count);
}

}  // namespace timewarp
