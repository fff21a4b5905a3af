#include "core/series/builder.hpp"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <string>
#include <utility>

#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

[[noreturn]] void refuse_size(std::int64_t limit, const char* unit, std::string hint = {}) {
  throw Error(ErrorCode::past_limit,
              "rleseries cannot have more than " + std::to_string(limit) + unit, std::move(hint));
}

// Quotes, a comma, and the escapes that the text form may need.
std::int64_t printed_size(std::string_view label) {
  return std::ssize(label) + 3 +
         std::count_if(label.begin(), label.end(), [](char c) { return c == '"' || c == '\\'; });
}

}  // namespace

void require_element(double number) {
  if (!std::isfinite(number)) {
    throw Error(ErrorCode::out_of_range, describe_number(number) + " is not allowed in rleseries",
                "Leave out missing readings, or fill them in first.");
  }
}

void require_channel_count(std::int64_t channels) {
  if (channels >= 1 && channels <= kMaxChannels) return;
  throw Error(ErrorCode::bad_argument,
              "an element has 1 to " + std::to_string(kMaxChannels) + " channels, not " +
                  std::to_string(channels),
              "Time comes first: each inner list holds the channels of one element.");
}

void require_element(std::span<const double> numbers) {
  require_channel_count(std::ssize(numbers));
  for (const double number : numbers) require_element(number);
}

void require_element(std::string_view label) {
  if (label.empty()) throw Error(ErrorCode::bad_argument, "a label cannot be empty");
}

bool SeriesBuilder::admit(ElementType type, std::int64_t times) {
  if (times < 0) {
    throw Error(ErrorCode::bad_argument, "times cannot be negative: " + std::to_string(times));
  }
  if (type != this->type()) require_same_type(this->type(), type);
  if (times == 0) return false;
  if (times > kMaxLength - length_) refuse_size(kMaxLength, " elements");
  kind_ = type.kind;
  channels_ = type.channels;
  return true;
}

void SeriesBuilder::push(double value, std::int64_t times) {
  if (values_.empty() || values_.back() != value) {
    if (std::ssize(values_) == kMaxRuns) {
      refuse_size(kMaxRuns, " runs", "Split the series across rows.");
    }
    values_.push_back(value);
    lengths_.push_back(0);
    if (kind_ == Kind::labels) printed_label_bytes_ += printed_sizes_[static_cast<int>(value)];
  }
  lengthen_last_run(times);
}

void SeriesBuilder::lengthen_last_run(std::int64_t times) {
  lengths_.back() += times;
  length_ += times;
  longest_run_ = std::max(longest_run_, lengths_.back());
  tick();
}

void SeriesBuilder::add_vector(std::span<const double> numbers, std::int64_t times) {
  if (numbers.size() == 1) return add_number(numbers[0], times);
  require_element(numbers);
  if (!admit({Kind::channels, static_cast<int>(numbers.size())}, times)) return;
  if (values_.empty() || !std::equal(numbers.begin(), numbers.end(), values_.end() - channels_)) {
    if (std::ssize(values_) + channels_ > kMaxRuns) {
      refuse_size(kMaxRuns, " runs times channels", "Split the series across rows.");
    }
    for (const double number : numbers) values_.push_back(number == 0 ? 0.0 : number);
    lengths_.push_back(0);
  }
  lengthen_last_run(times);
  tick(channels_);
}

void SeriesBuilder::add_number(double value, std::int64_t times) {
  require_element(value);
  if (admit({Kind::numbers}, times)) push(value == 0 ? 0.0 : value, times);
}

void SeriesBuilder::add_numbers(std::span<const double> values) {
  constexpr std::size_t kAtOnce = 1024;
  for (std::size_t start = 0; start < values.size(); start += kAtOnce) {
    const std::span<const double> some =
        values.subspan(start, std::min(kAtOnce, values.size() - start));
    // Most stretches of measurements are finite, and have no run and no zero that may be negative.
    // Those are equal exactly when their bits are.
    constexpr std::uint64_t kInfiniteBits = std::uint64_t{0x7ff} << 53;
    auto previous = std::bit_cast<std::uint64_t>(values_.empty() ? 0 : values_.back());
    const auto is_unusual = [&](double value) {
      const auto bits = std::bit_cast<std::uint64_t>(value);
      return bits == std::exchange(previous, bits) || (bits << 1) - 1 >= kInfiniteBits - 1;
    };
    if (std::ssize(values_) + std::ssize(some) > kMaxRuns ||
        std::any_of(some.begin(), some.end(), is_unusual)) {
      for (const double value : some) add_number(value);
      continue;
    }
    admit({Kind::numbers}, std::ssize(some));
    values_.insert(values_.end(), some.begin(), some.end());
    lengths_.resize(values_.size(), 1);
    length_ += std::ssize(some);
    longest_run_ = std::max<std::int64_t>(longest_run_, 1);
    tick(std::ssize(some));
  }
}

std::int64_t SeriesBuilder::intern(std::string_view label) {
  std::int32_t* letter_id =
      label.size() == 1 ? &letter_ids_[static_cast<unsigned char>(label[0])] : nullptr;
  if (letter_id != nullptr && *letter_id != 0) return *letter_id - 1;
  tick(16 + std::ssize(label) / 8);
  if (const auto known = label_ids_.find(label); known != label_ids_.end()) return known->second;
  const std::int64_t id = std::ssize(label_ids_);
  printed_sizes_.push_back(printed_size(label));
  label_ids_.emplace(label, id);
  label_bytes_ += std::ssize(label);
  if (letter_id != nullptr) *letter_id = static_cast<std::int32_t>(id + 1);
  return id;
}

void SeriesBuilder::add_label(std::string_view label, std::int64_t times) {
  require_element(label);
  if (admit({Kind::labels}, times)) push(static_cast<double>(intern(label)), times);
}

void SeriesBuilder::add_series(const Series& series, std::int64_t start, std::int64_t count) {
  assert(start >= 0);

  count = std::min(count, series.length() - start);
  if (count <= 0) return;
  admit(series.type(), count);
  Vector<std::int64_t> ids = filled<std::int64_t>(series.label_count(), -1);
  SeriesReader reader(series, start);
  while (count > 0) {
    Run run = reader.next_run().value();
    if (kind_ == Kind::labels) {
      std::int64_t& id = ids[static_cast<std::size_t>(run.value)];
      if (id < 0) id = intern(series.label_of(run.value));
      run.value = static_cast<double>(id);
    }
    if (kind_ == Kind::channels) {
      add_vector(series.vector_of(run.value), std::min(run.length, count));
    } else {
      push(run.value, std::min(run.length, count));
    }
    count -= run.length;
  }
}

void SeriesBuilder::reserve(std::int64_t runs) {
  values_.reserve(std::min(runs, kMaxRuns));
  lengths_.reserve(std::min(runs, kMaxRuns));
}

Header SeriesBuilder::header() const {
  const std::int64_t runs = std::ssize(lengths_);
  Widths widths;
  bool plain = true;
  if (kind_ == Kind::numbers) {
    widths.element = sizeof(double);
    // Kernels read the plain layout in place, so it is worth up to 12 bytes a run.
    plain = 8 * length_ <= 12 * runs;
  } else if (kind_ == Kind::channels) {
    widths.element = sizeof(double);
    plain = length_ == runs;
  } else if (kind_ == Kind::labels) {
    widths.element = width_for(std::ssize(label_ids_) - 1);
    widths.label_end = width_for(label_bytes_);
    plain = length_ * widths.element <= runs * (widths.element + width_for(longest_run_));
  }
  if (!plain) widths.length = width_for(longest_run_);
  return {.server_length = 0,
          .version = kind_ == Kind::channels ? kChannelsVersion : kFormatVersion,
          .channels = static_cast<std::uint8_t>(channels_),
          .kind = kind_,
          .layout = widths.pack(),
          .run_count = static_cast<std::uint32_t>(runs),
          .label_count = static_cast<std::uint32_t>(label_ids_.size()),
          .length = length_};
}

std::size_t SeriesBuilder::stored_size() const {
  const std::int64_t size = Offsets(header()).label_text + label_bytes_;
  // A value that could not be printed could not be dumped. Numbers always can be, and run counts
  // take under 7 characters on average wherever there are enough runs to matter.
  const std::int64_t printed = printed_label_bytes_ + 7 * std::ssize(values_);
  if (std::max(size, printed) > kMaxValueBytes) {
    refuse_size(kMaxValueBytes, " bytes, stored or printed", "Use shorter labels.");
  }
  return size;
}

void SeriesBuilder::store(std::span<std::byte> out) const {
  assert(out.size() == stored_size() && reinterpret_cast<std::uintptr_t>(out.data()) % 8 == 0);

  const Header head = header();
  const Widths widths = Widths::unpack(head.layout);
  const Offsets offsets(head);
  std::byte* const elements = out.data() + offsets.elements;
  std::byte* const lengths = out.data() + offsets.lengths;
  std::byte* const label_ends = out.data() + offsets.label_ends;
  std::memcpy(out.data(), &head, sizeof head);
  std::fill(elements + offsets.entries * widths.element * channels_, lengths, std::byte{0});
  std::fill(lengths + offsets.entries * widths.length, label_ends, std::byte{0});

  Vector<std::int64_t> ranks = filled<std::int64_t>(std::ssize(label_ids_), 0);
  std::int64_t rank = 0;
  std::int64_t text_end = 0;
  for (const auto& [label, id] : label_ids_) {
    std::memcpy(out.data() + offsets.label_text + text_end, label.data(), label.size());
    text_end += std::ssize(label);
    store_packed(label_ends, widths.label_end, rank, text_end);
    ranks[id] = rank++;
    tick(16 + std::ssize(label) / 8);
  }

  if (kind_ == Kind::numbers && length_ == std::ssize(values_) && length_ <= kPollInterval) {
    std::memcpy(elements, values_.data(), length_ * sizeof(double));
    return tick(length_);
  }
  std::int64_t entry = 0;
  for (std::size_t run = 0; run < lengths_.size(); ++run) {
    if (widths.length != 0) store_packed(lengths, widths.length, entry, lengths_[run]);
    const std::int64_t end = entry + (widths.length == 0 ? lengths_[run] : 1);
    tick(end - entry);
    for (; entry < end; ++entry) {
      if (kind_ == Kind::numbers) {
        std::memcpy(elements + entry * sizeof(double), &values_[run], sizeof(double));
      } else if (kind_ == Kind::channels) {
        const std::size_t size = channels_ * sizeof(double);
        std::memcpy(elements + entry * size, &values_[run * channels_], size);
        tick(channels_);
      } else {
        store_packed(elements, widths.element, entry, ranks[static_cast<int>(values_[run])]);
      }
    }
  }
}

OwnedSeries::OwnedSeries(const SeriesBuilder& builder)
    : bytes_(filled(static_cast<std::int64_t>(builder.stored_size()), std::byte{0})) {
  builder.store(bytes_);
}

OwnedSeries::OwnedSeries(const Series& series)
    : bytes_(series.stored().begin(), series.stored().end()) {}

}  // namespace timewarp
