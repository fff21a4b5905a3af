// The disk formats of rleseries, versions 1 and 2. docs/storage.md describes it for users.
//
// A value is a 24-byte header and up to four arrays, in the server's byte order. Each array starts
// at a multiple of its item size, and gaps are zero.
//
//   elements    one an entry: float8 for numbers; for labels, an index into the label list
//   lengths     one an entry; absent in the plain layout
//   label ends  one a label: where its text ends
//   label text  the distinct labels, sorted by their bytes, with no separators
//
// An entry is a maximal run, or a single element in the plain layout. Integers take the fewest of
// 1, 2, 4 or 8 bytes that hold the largest of their array. The layout follows from the content, so
// equal series have equal bytes.
//
// Version 2 is for several channels, and only for them. An entry is then always a maximal run, its
// element is a float8 for each channel, and lengths are absent if they are all 1.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace timewarp {

inline constexpr std::uint8_t kFormatVersion = 1;
inline constexpr std::uint8_t kChannelsVersion = 2;
inline constexpr int kMaxChannels = 255;
inline constexpr std::int64_t kMaxLength = std::int64_t{1} << 40;
// Of runs times channels.
inline constexpr std::int64_t kMaxRuns = std::int64_t{1} << 25;
// The server's limit on one value, less room for a header and a terminator.
inline constexpr std::int64_t kMaxValueBytes = (std::int64_t{1} << 30) - 1024;

enum class Kind : std::uint8_t { empty = 0, numbers = 1, labels = 2, channels = 3 };

// What two series must share to be joined or compared, unless one is empty.
struct ElementType {
  Kind kind = Kind::empty;
  int channels = 1;  // above 1 exactly for Kind::channels

  bool operator==(const ElementType&) const = default;
};

struct Header {
  std::uint32_t server_length;  // the varlena word; the core neither reads nor sets it
  std::uint8_t version;
  std::uint8_t channels;  // values an element
  Kind kind;
  // Bits 0-1, 2-3 and 4-5: log2 of the item size of elements, lengths and label ends.
  // Bit 6: lengths are present. Bit 7 is zero.
  std::uint8_t layout;
  std::uint32_t run_count;
  std::uint32_t label_count;
  std::int64_t length;
};
static_assert(sizeof(Header) == 24, "as large as the header of a float8[]");

// Item sizes in bytes. `length` is 0 in the plain layout.
struct Widths {
  int element = 1;
  int length = 0;
  int label_end = 1;

  static Widths unpack(std::uint8_t layout);
  [[nodiscard]] std::uint8_t pack() const;
};

// Where each array starts, counted from the start of the header.
struct Offsets {
  explicit Offsets(const Header& header);

  std::int64_t entries;
  std::int64_t elements = sizeof(Header);
  std::int64_t lengths;
  std::int64_t label_ends;
  std::int64_t label_text;
};

// The fewest bytes that hold `largest`.
int width_for(std::int64_t largest);

// Calls `use` with a value of the unsigned type that is `width` bytes wide.
template <typename Use>
decltype(auto) with_width(int width, Use use) {
  if (width == 1) return use(std::uint8_t{});
  if (width == 2) return use(std::uint16_t{});
  if (width == 4) return use(std::uint32_t{});
  return use(std::uint64_t{});
}

inline std::int64_t load_packed(const std::byte* array, int width, std::int64_t index) {
  return with_width(width, [&](auto item) {
    std::memcpy(&item, array + index * sizeof item, sizeof item);
    return static_cast<std::int64_t>(item);
  });
}

inline void store_packed(std::byte* array, int width, std::int64_t index, std::int64_t value) {
  with_width(width, [&](auto item) {
    item = static_cast<decltype(item)>(value);
    std::memcpy(array + index * sizeof item, &item, sizeof item);
  });
}

}  // namespace timewarp
