// The bytes of a state column, format 1. docs/storage.md describes it for users.
//
//   1 byte   the format version
//   8 bytes  the fingerprint of the tracker's options, the reference and the series
//   8 bytes  the distance
//   ...      the body: what a follower saved, or nothing
//   8 bytes  the fingerprint of all the bytes above
//
// Fixed-size fields are in the server's byte order; on the other order the last one does not match.
// Counts take 7 bits a byte, low bits first, and a set top bit means that more follow.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "core/runtime/memory.hpp"

namespace timewarp {

inline constexpr std::uint8_t kStateVersion = 1;

using Bytes = std::span<const std::byte>;

// Thrown when a body does not hold what it should. The answer to it is a recompute.
struct DamagedState {};

inline void require_state(bool condition) {
  if (!condition) throw DamagedState();
}

class StateWriter {
 public:
  StateWriter(std::uint64_t inputs, double distance);

  void put_count(std::int64_t count);
  void put_number(double number);
  // Sums of costs. Whole ones are written as differences, which mostly take a byte or two.
  void put_sums(std::span<const double> sums);

  Vector<std::byte> finish() &&;

 private:
  void put_bytes(Bytes bytes);

  Vector<std::byte> bytes_;
};

// Every method checks what it reads, and throws DamagedState.
class StateReader {
 public:
  // A reader at the start of the body, unless the state is damaged or is about other inputs.
  static std::optional<StateReader> open(Bytes state, std::uint64_t inputs);

  [[nodiscard]] double distance() const { return distance_; }
  [[nodiscard]] std::int64_t bytes_left() const { return std::ssize(body_); }

  std::int64_t count(std::int64_t most);
  double number();  // not NaN
  double sum();     // at least 0, perhaps infinite
  void sums(std::span<double> out);

 private:
  explicit StateReader(Bytes body) : body_(body) {}

  template <typename T>
  T take();

  Bytes body_;
  double distance_ = 0;
};

}  // namespace timewarp
