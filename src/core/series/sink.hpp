// Collects small writes and hands them on in chunks, so that output needs no memory of its own.
#pragma once

#include <array>
#include <cstring>
#include <functional>
#include <string_view>
#include <utility>

#include "core/runtime/work.hpp"

namespace timewarp {

using Sink = std::function<void(std::string_view)>;

class BufferedSink {
 public:
  explicit BufferedSink(Sink sink) : sink_(std::move(sink)) {}

  void write(std::string_view bytes) {
    tick(8 + std::ssize(bytes));
    if (bytes.size() > buffer_.size() - used_) flush();
    if (bytes.size() > buffer_.size()) {
      sink_(bytes);
    } else if (!bytes.empty()) {
      std::memcpy(buffer_.data() + used_, bytes.data(), bytes.size());
      used_ += bytes.size();
    }
  }

  // Must follow the last write.
  void flush() { sink_({buffer_.data(), std::exchange(used_, 0)}); }

 private:
  Sink sink_;
  std::array<char, 4096> buffer_;
  std::size_t used_ = 0;
};

}  // namespace timewarp
