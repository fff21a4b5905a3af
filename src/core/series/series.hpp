// A read-only view of a stored series, and readers that walk it without expanding it.
//
// Inside the core an element is always a double: the number itself, or the index of a label in the
// series' sorted label list, or for several channels the index of its run. Positions are 0-based
// here and 1-based in SQL.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <string_view>

#include "core/runtime/work.hpp"
#include "core/series/format.hpp"

namespace timewarp {

struct Run {
  double value;
  std::int64_t length;

  bool operator==(const Run&) const = default;
};

class Series {
 public:
  // The empty series.
  Series();
  // `stored` is a whole value, 8-byte aligned, and must outlive the view. Raises corrupt_value if
  // its header does not fit its size.
  explicit Series(std::span<const std::byte> stored);

  [[nodiscard]] Kind kind() const { return header_->kind; }
  [[nodiscard]] int channels() const { return header_->channels; }
  [[nodiscard]] ElementType type() const { return {kind(), channels()}; }
  [[nodiscard]] bool empty() const { return header_->length == 0; }
  [[nodiscard]] std::int64_t length() const { return header_->length; }
  [[nodiscard]] std::int64_t run_count() const { return header_->run_count; }
  [[nodiscard]] std::span<const std::byte> stored() const { return stored_; }
  // The stored bytes after the server's length word: equal exactly when the series are equal.
  [[nodiscard]] std::span<const std::byte> content() const {
    return stored_.subspan(sizeof header_->server_length);
  }

  [[nodiscard]] std::int64_t label_count() const { return header_->label_count; }
  [[nodiscard]] std::string_view label(std::int64_t index) const;
  [[nodiscard]] std::string_view label_of(double element) const {
    return label(static_cast<std::int64_t>(element));
  }
  [[nodiscard]] std::optional<std::int64_t> find_label(std::string_view text) const;

  // For several channels: the numbers of an element, and those of all entries, in place.
  [[nodiscard]] std::span<const double> vector_of(double element) const {
    return entry_vectors().subspan(static_cast<std::size_t>(element) * channels(), channels());
  }
  [[nodiscard]] std::span<const double> entry_vectors() const {
    return {reinterpret_cast<const double*>(elements_),
            static_cast<std::size_t>(kind() == Kind::channels ? entry_count_ * channels() : 0)};
  }
  // For numbers of any number of channels, which count from 0.
  [[nodiscard]] double number_of(double element, int channel) const {
    return kind() == Kind::channels ? vector_of(element)[channel] : element;
  }

  // Entries are maximal runs or, if is_plain(), single elements.
  [[nodiscard]] bool is_plain() const { return widths_.length == 0; }
  [[nodiscard]] std::int64_t entry_count() const { return entry_count_; }
  [[nodiscard]] double entry_value(std::int64_t entry) const {
    assert(entry >= 0 && entry < entry_count_);

    if (widths_.element == sizeof(double)) return reinterpret_cast<const double*>(elements_)[entry];
    if (widths_.element == kNoElements) return static_cast<double>(entry);
    return static_cast<double>(load_packed(elements_, widths_.element, entry));
  }
  [[nodiscard]] std::int64_t entry_length(std::int64_t entry) const {
    assert(entry >= 0 && entry < entry_count_);

    return is_plain() ? 1 : load_packed(lengths_, widths_.length, entry);
  }

  // For numbers, the value of each entry, in place; otherwise empty.
  [[nodiscard]] std::span<const double> entry_numbers() const;
  // For at most 256 distinct labels, the label index of each entry, in place; otherwise empty.
  [[nodiscard]] std::span<const std::uint8_t> entry_bytes() const;

 private:
  static constexpr int kNoElements = 0;  // as a width: an entry's element is its own index

  std::span<const std::byte> stored_;
  const Header* header_;
  Widths widths_;
  std::int64_t entry_count_ = 0;
  const std::byte* elements_ = nullptr;
  const std::byte* lengths_ = nullptr;
  const std::byte* label_ends_ = nullptr;
  const char* label_text_ = nullptr;
};

inline bool same_bytes(std::span<const std::byte> a, std::span<const std::byte> b) {
  return a.size() == b.size() && (a.empty() || std::memcmp(a.data(), b.data(), a.size()) == 0);
}

inline bool same_series(const Series& a, const Series& b) {
  return same_bytes(a.content(), b.content());
}

// Raises corrupt_value unless this release can read a value with this header.
void require_valid(const Header& header);

// Raises bad_argument unless two series, in the order of their arguments, can stand together.
void require_same_type(ElementType first, ElementType second);

// Raises bad_argument for several channels. `what` names the function.
void require_one_channel(ElementType type, std::string_view what);

// Reads a series from `start` on, as runs or as elements.
class SeriesReader {
 public:
  explicit SeriesReader(const Series& series, std::int64_t start = 0);

  [[nodiscard]] const Series& series() const { return series_; }

  // The rest of the current maximal run, or nothing at the end.
  std::optional<Run> next_run() {
    if (entry_ == series_.entry_count()) return std::nullopt;
    Run run{series_.entry_value(entry_), series_.entry_length(entry_) - used_};
    used_ = 0;
    ++entry_;
    if (series_.is_plain()) {
      for (; entry_ < series_.entry_count() && series_.entry_value(entry_) == run.value; ++entry_) {
        ++run.length;
      }
    }
    tick();
    return run;
  }

  // Fills `out` with the next elements and returns the part of it that was filled.
  std::span<double> read(std::span<double> out);

 private:
  Series series_;
  std::int64_t entry_ = 0;
  std::int64_t used_ = 0;  // elements of the current entry that are already read
};

template <typename Visit>
void for_each_run(const Series& series, Visit visit) {
  SeriesReader reader(series);
  while (const std::optional<Run> run = reader.next_run()) visit(*run);
}

}  // namespace timewarp
