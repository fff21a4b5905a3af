// Rows as their distinct series, in order, each with the number of rows that hold it. What is
// computed from this cannot depend on the order of the rows.
#pragma once

#include <cstdint>
#include <random>
#include <span>

#include "core/series/builder.hpp"

namespace timewarp {

// Up to this many distinct series, all pairs are compared. Beyond it, those of a sample are.
inline constexpr std::int64_t kMostComparedInFull = 2000;
inline constexpr std::int64_t kSampleSize = 1000;

// Its raw numbers are the same everywhere, unlike those of the library's distributions.
using Random = std::mt19937_64;

struct Member {
  Series series;
  double weight;
  std::int64_t index;  // in the whole group
};

class Group {
 public:
  // The rows must outlive it. Raises bad_argument unless they are of one type.
  explicit Group(std::span<const OwnedSeries> rows);

  [[nodiscard]] std::span<const Member> members() const { return members_; }
  [[nodiscard]] std::int64_t member_of(std::size_t row) const { return member_of_[row]; }

 private:
  Vector<Member> members_;
  Vector<std::int64_t> member_of_;
};

// The members of `size` rows, spread evenly at random, each weighing as often as it was drawn.
// Others are added until there are at least `fewest`, which is at most all.
Vector<Member> sample_of(std::span<const Member> members, std::int64_t size, std::int64_t fewest,
                         Random& random);

// From 0 up to 1.
inline double random_share(Random& random) { return static_cast<double>(random() >> 11) * 0x1p-53; }

}  // namespace timewarp
