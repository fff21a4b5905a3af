#include "core/series/binary.hpp"

#include <array>
#include <bit>
#include <string>

#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

constexpr std::uint8_t kBinaryVersion = 1;
// For several channels. Their kind is written as that of numbers.
constexpr std::uint8_t kBinaryChannelsVersion = 2;
constexpr std::uint8_t kLengthsFlag = 1;

template <int Bytes>
void put(BufferedSink& out, std::uint64_t value) {
  std::array<char, Bytes> bytes{};
  for (int i = 0; i < Bytes; ++i) bytes[i] = static_cast<char>(value >> (8 * (Bytes - 1 - i)));
  out.write({bytes.data(), bytes.size()});
}

class Message {
 public:
  explicit Message(std::string_view bytes) : bytes_(bytes) {}

  [[nodiscard]] std::size_t left() const { return bytes_.size() - at_; }

  std::string_view take(std::size_t count) {
    field_ = at_;
    require(count <= left(), "the data ends too soon");
    at_ += count;
    return bytes_.substr(field_, count);
  }

  template <int Bytes>
  std::uint64_t get() {
    std::uint64_t value = 0;
    for (const char byte : take(Bytes)) value = value << 8 | static_cast<unsigned char>(byte);
    return value;
  }

  // Blames the field that was read last.
  void require(bool condition, const char* cause) const {
    if (condition) return;
    throw Error(ErrorCode::malformed_binary, "invalid binary input for type rleseries", {},
                "At byte " + std::to_string(field_ + 1) + ": " + cause + ".");
  }

 private:
  std::string_view bytes_;
  std::size_t at_ = 0;
  std::size_t field_ = 0;
};

Vector<String> receive_labels(Message& in, const LabelConverter& convert) {
  const std::uint64_t count = in.get<4>();
  in.require(count <= in.left() / 5, "there are fewer labels than their count says");
  Vector<String> labels;
  labels.reserve(count);
  while (labels.size() < count) {
    const std::string_view label = in.take(in.get<4>());
    in.require(!label.empty(), "the label is empty");
    in.require(label.find('\0') == std::string_view::npos, "the label holds a zero byte");
    labels.emplace_back(convert(label));
    tick(16 + std::ssize(label));
  }
  return labels;
}

}  // namespace

void send_series(const Series& series, const LabelConverter& convert, const Sink& sink) {
  BufferedSink out(sink);
  const bool has_channels = series.kind() == Kind::channels;
  put<1>(out, has_channels ? kBinaryChannelsVersion : kBinaryVersion);
  put<1>(out, series.channels());
  put<1>(out, static_cast<std::uint8_t>(has_channels ? Kind::numbers : series.kind()));
  const bool has_lengths = series.length() != series.run_count();
  put<1>(out, has_lengths ? kLengthsFlag : 0);
  if (series.kind() == Kind::labels) {
    put<4>(out, series.label_count());
    for (std::int64_t index = 0; index < series.label_count(); ++index) {
      const std::string_view label = convert(series.label(index));
      put<4>(out, label.size());
      out.write(label);
    }
  }
  put<4>(out, series.run_count());
  for_each_run(series, [&](const Run& run) {
    if (series.kind() != Kind::labels) {
      for (int channel = 0; channel < series.channels(); ++channel, tick()) {
        put<8>(out, std::bit_cast<std::uint64_t>(series.number_of(run.value, channel)));
      }
    } else {
      put<4>(out, static_cast<std::uint64_t>(run.value));
    }
    if (has_lengths) put<8>(out, run.length);
  });
  out.flush();
}

void receive_series(std::string_view message, const LabelConverter& convert, SeriesBuilder& out) {
  Message in(message);
  const std::uint64_t version = in.get<1>();
  const bool has_channels = version == kBinaryChannelsVersion;
  in.require(version == kBinaryVersion || has_channels, "the version is not 1 or 2");
  const std::uint64_t channels = in.get<1>();
  in.require(has_channels || channels == 1, "the number of channels is not 1");
  in.require(!has_channels || channels > 1, "version 2 needs at least 2 channels");
  const auto kind = static_cast<Kind>(in.get<1>());
  in.require(kind <= Kind::labels, "the kind is not 0, 1 or 2");
  in.require(!has_channels || kind == Kind::numbers, "version 2 needs kind 1");
  const std::uint64_t flags = in.get<1>();
  in.require(flags <= kLengthsFlag, "an unknown flag is set");
  const bool has_lengths = flags == kLengthsFlag;

  Vector<String> labels;
  if (kind == Kind::labels) labels = receive_labels(in, convert);
  const std::uint64_t runs = in.get<4>();
  in.require(kind != Kind::empty || runs == 0, "an empty series has runs");
  in.require(
      runs * ((kind == Kind::numbers ? 8 * channels : 4) + (has_lengths ? 8 : 0)) == in.left(),
      "the run count does not match the size of the data");

  const auto receive_length = [&] {
    const auto length = has_lengths ? static_cast<std::int64_t>(in.get<8>()) : 1;
    in.require(length >= 1, "the run length is below 1");
    return length;
  };
  Vector<double> element(channels);
  for (std::uint64_t run = 0; run < runs; ++run) {
    if (kind == Kind::numbers) {
      for (double& number : element) number = std::bit_cast<double>(in.get<8>());
      out.add_vector(element, receive_length());
    } else {
      const std::uint64_t index = in.get<4>();
      in.require(index < labels.size(), "the label index is past the label list");
      out.add_label(labels[index], receive_length());
    }
  }
}

}  // namespace timewarp
