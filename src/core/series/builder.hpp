// The one way to make a series. Text, binary, casts, aggregates and functions all pass its checks:
// finite numbers, non-empty labels, one kind, and the limits on length and runs.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string_view>

#include "core/runtime/memory.hpp"
#include "core/series/series.hpp"

namespace timewarp {

// The builder's checks of one element, for those who keep it a while first.
void require_channel_count(std::int64_t channels);
void require_element(double number);
void require_element(std::span<const double> numbers);
void require_element(std::string_view label);

class SeriesBuilder {
 public:
  // `times` 0 adds nothing; below 0 it is bad_argument.
  void add_number(double value, std::int64_t times = 1);
  void add_numbers(std::span<const double> values);
  // One number for each channel; a single one is a plain number.
  void add_vector(std::span<const double> numbers, std::int64_t times = 1);
  void add_label(std::string_view label, std::int64_t times = 1);
  // Adds at most `count` elements of `series`, from position `start` on.
  void add_series(const Series& series, std::int64_t start = 0, std::int64_t count = kMaxLength);

  // Makes room for this many runs in all, to save regrowing.
  void reserve(std::int64_t runs);

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] ElementType type() const { return {kind_, channels_}; }

  [[nodiscard]] std::size_t stored_size() const;
  // `out` has stored_size() bytes and is 8-byte aligned. Its first four bytes are set to zero.
  void store(std::span<std::byte> out) const;

 private:
  // Whether a run of `times` elements of `type` is to be added.
  bool admit(ElementType type, std::int64_t times);
  void push(double value, std::int64_t times);
  void lengthen_last_run(std::int64_t times);
  std::int64_t intern(std::string_view label);
  [[nodiscard]] Header header() const;

  Kind kind_ = Kind::empty;
  int channels_ = 1;
  std::int64_t length_ = 0;
  std::int64_t longest_run_ = 0;
  Vector<double> values_;  // channels_ a run; for labels, the order of first appearance
  Vector<std::int64_t> lengths_;

  std::map<String, std::int64_t, std::less<>, Allocator<std::pair<const String, std::int64_t>>>
      label_ids_;
  std::array<std::int32_t, 256> letter_ids_{};  // id + 1 of one-byte labels, to skip the map
  Vector<std::int64_t> printed_sizes_;          // by id
  std::int64_t label_bytes_ = 0;
  std::int64_t printed_label_bytes_ = 0;
};

// A series that owns its bytes.
class OwnedSeries {
 public:
  OwnedSeries() = default;
  explicit OwnedSeries(const SeriesBuilder& builder);
  explicit OwnedSeries(const Series& series);

  // Takes a copy, in the memory that it has if that will do.
  void assign(const Series& series) {
    bytes_.assign(series.stored().begin(), series.stored().end());
  }

  [[nodiscard]] Series view() const { return bytes_.empty() ? Series() : Series(bytes_); }

 private:
  Vector<std::byte> bytes_;
};

}  // namespace timewarp
