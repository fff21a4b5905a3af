// A query as the index's bounds need it: the extent of each channel in blocks of equal length.
// A short query has a block for each element, and a long one is never expanded.
#pragma once

#include <cstdint>
#include <span>

#include "core/dtw/table/band.hpp"
#include "core/index/channel_runs.hpp"
#include "core/runtime/memory.hpp"

namespace timewarp {

class Outline {
 public:
  // `query` holds numbers, and is not empty. It has at most `most_blocks` over all channels, or
  // one a channel.
  Outline(const Series& query, std::int64_t most_blocks);

  [[nodiscard]] std::int64_t length() const { return length_; }
  [[nodiscard]] int channels() const { return static_cast<int>(channels_.size()); }
  [[nodiscard]] bool has_every_element() const { return block_length_ == 1; }
  [[nodiscard]] std::span<const Extent> blocks(int channel) const {
    return channels_[channel].blocks;
  }
  [[nodiscard]] Extent extent(int channel) const { return channels_[channel].extent; }
  [[nodiscard]] Extent extent() const { return extent_; }
  [[nodiscard]] double first(int channel) const { return channels_[channel].first; }
  [[nodiscard]] double last(int channel) const { return channels_[channel].last; }

  // The envelope of one channel, from left to right, in constant time a step on average.
  class Reach {
   public:
    // The query is the rows of `band`.
    Reach(const Outline& outline, int channel, Band band);

    // Covers all that columns `from` to `to` can meet. Neither may go back from call to call.
    Extent of_columns(std::int64_t from, std::int64_t to);

   private:
    // Blocks that may yet be the extreme of a window, in order.
    struct Queue {
      Vector<std::int32_t> blocks;
      std::size_t head = 0;
    };

    const Outline& outline_;
    std::span<const Extent> blocks_;
    Band band_;
    std::int32_t next_block_ = 0;
    Queue lowest_;
    Queue highest_;
  };

 private:
  struct Channel {
    Vector<Extent> blocks;
    Extent extent;
    double first = 0;
    double last = 0;
  };

  std::int64_t length_;
  std::int64_t block_length_;
  Vector<Channel> channels_;
  Extent extent_;
};

}  // namespace timewarp
