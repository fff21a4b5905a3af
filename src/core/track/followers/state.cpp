#include "core/track/followers/state.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "core/costs/digits.hpp"
#include "core/runtime/fingerprint.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kLargestWhole = std::int64_t{1} << 53;
constexpr int kLongestCount = 9;

enum SumsLayout : std::uint8_t { kFloats = 0, kWholeDifferences = 1 };

template <typename T>
Bytes bytes_in(const T& value) {
  return std::as_bytes(std::span(&value, 1));
}

std::byte* write_count(std::uint64_t count, std::byte* out) {
  for (; count >= 0x80; count >>= 7) *out++ = static_cast<std::byte>(count | 0x80);
  *out++ = static_cast<std::byte>(count);
  return out;
}

bool is_exact_whole(double sum) {
  tick();
  return sum >= 0 && sum <= kLargestWhole && is_whole(sum);
}

}  // namespace

StateWriter::StateWriter(std::uint64_t inputs, double distance) {
  put_bytes(bytes_in(kStateVersion));
  put_bytes(bytes_in(inputs));
  put_number(distance);
}

void StateWriter::put_bytes(Bytes bytes) {
  const std::size_t end = bytes_.size();
  bytes_.resize(end + bytes.size());
  std::memcpy(bytes_.data() + end, bytes.data(), bytes.size());
  tick(std::ssize(bytes));
}

void StateWriter::put_count(std::int64_t count) {
  std::array<std::byte, kLongestCount> bytes{};
  put_bytes({bytes.data(), write_count(count, bytes.data())});
}

void StateWriter::put_number(double number) { put_bytes(bytes_in(number)); }

void StateWriter::put_sums(std::span<const double> sums) {
  constexpr std::size_t kBatch = 512;
  const bool whole = std::all_of(sums.begin(), sums.end(), is_exact_whole);
  put_count(whole ? kWholeDifferences : kFloats);
  std::int64_t previous = 0;
  for (std::size_t at = 0; at < sums.size(); at += kBatch) {
    const std::span<const double> batch = sums.subspan(at, std::min(kBatch, sums.size() - at));
    if (!whole) {
      put_bytes(std::as_bytes(batch));
      continue;
    }
    std::array<std::byte, kBatch * kLongestCount> bytes;
    std::byte* end = bytes.data();
    for (const double sum : batch) {
      const auto value = static_cast<std::int64_t>(sum);
      const std::int64_t step = value - std::exchange(previous, value);
      end = write_count(step >= 0 ? 2 * step : -2 * step - 1, end);
    }
    put_bytes({bytes.data(), end});
  }
}

Vector<std::byte> StateWriter::finish() && {
  put_bytes(bytes_in(fingerprint(bytes_)));
  return std::move(bytes_);
}

std::optional<StateReader> StateReader::open(Bytes state, std::uint64_t inputs) {
  try {
    require_state(state.size() >= sizeof(std::uint64_t));
    const Bytes sealed = state.first(state.size() - sizeof(std::uint64_t));
    StateReader reader(sealed);
    if (reader.take<std::uint8_t>() != kStateVersion || reader.take<std::uint64_t>() != inputs ||
        StateReader(state.subspan(sealed.size())).take<std::uint64_t>() != fingerprint(sealed)) {
      return std::nullopt;
    }
    reader.distance_ = reader.sum();
    return reader;
  } catch (const DamagedState&) {
    return std::nullopt;
  }
}

template <typename T>
T StateReader::take() {
  require_state(body_.size() >= sizeof(T));
  T value;
  std::memcpy(&value, body_.data(), sizeof value);
  body_ = body_.subspan(sizeof value);
  return value;
}

std::int64_t StateReader::count(std::int64_t most) {
  std::int64_t count = 0;
  for (int byte = 0; byte < kLongestCount; ++byte) {
    const std::int64_t bits = take<std::uint8_t>();
    count |= (bits & 0x7F) << (7 * byte);
    if (bits < 0x80) {
      require_state(count <= most);
      return count;
    }
  }
  throw DamagedState();
}

double StateReader::number() {
  const auto number = take<double>();
  require_state(!std::isnan(number));
  return number;
}

double StateReader::sum() {
  const auto sum = take<double>();
  require_state(sum >= 0);
  return sum;
}

void StateReader::sums(std::span<double> out) {
  const bool whole = count(kWholeDifferences) == kWholeDifferences;
  std::int64_t value = 0;
  for (double& cell : out) {
    tick();
    if (!whole) {
      cell = sum();
      continue;
    }
    const std::int64_t step = count(2 * kLargestWhole);
    value += step % 2 == 0 ? step / 2 : -(step + 1) / 2;
    require_state(value >= 0 && value <= kLargestWhole);
    cell = static_cast<double>(value);
  }
}

}  // namespace timewarp
