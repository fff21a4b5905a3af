#include "core/index/outline.hpp"

#include <algorithm>

namespace timewarp {

Outline::Outline(const Series& query, std::int64_t most_blocks)
    : length_(query.length()),
      block_length_((length_ - 1) / std::max<std::int64_t>(most_blocks / query.channels(), 1) + 1),
      channels_(query.channels()) {
  for (int index = 0; index < channels(); ++index) {
    Channel& channel = channels_[index];
    channel.blocks.resize((length_ - 1) / block_length_ + 1);
    std::int64_t block = 0;
    std::int64_t filled = 0;  // of that block
    for_each_entry(query, index, [&](double number, std::int64_t length) {
      for (filled += length; filled >= block_length_; filled -= block_length_)
        channel.blocks[block++].include({number, number});
      if (filled > 0) channel.blocks[block].include({number, number});
      channel.extent.include({number, number});
      channel.last = number;
    });
    channel.first = query.number_of(query.entry_value(0), index);
    extent_.include(channel.extent);
  }
}

Outline::Reach::Reach(const Outline& outline, int channel, Band band)
    : outline_(outline), blocks_(outline.blocks(channel)), band_(band) {
  lowest_.blocks.reserve(blocks_.size());
  highest_.blocks.reserve(blocks_.size());
  tick(std::ssize(blocks_));
}

Extent Outline::Reach::of_columns(std::int64_t from, std::int64_t to) {
  const auto block_of = [&](std::int64_t row) {
    row = std::clamp<std::int64_t>(row, 0, outline_.length_ - 1);
    return outline_.has_every_element() ? row : row / outline_.block_length_;
  };
  const std::int64_t first = block_of(from - band_.high);
  const std::int64_t last = block_of(to - band_.low);
  const auto extreme = [&](Queue& queue, auto value_of) {
    for (std::int32_t block = next_block_; block <= last; ++block) {
      while (queue.blocks.size() > queue.head && value_of(queue.blocks.back()) >= value_of(block))
        queue.blocks.pop_back();
      queue.blocks.push_back(block);
    }
    while (queue.blocks[queue.head] < first) ++queue.head;
    return value_of(queue.blocks[queue.head]);
  };
  const Extent extent{extreme(lowest_, [&](std::int32_t at) { return blocks_[at].lowest; }),
                      -extreme(highest_, [&](std::int32_t at) { return -blocks_[at].highest; })};
  next_block_ = static_cast<std::int32_t>(last + 1);
  tick();
  return extent;
}

}  // namespace timewarp
