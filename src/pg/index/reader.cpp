#include "pg/index/reader.hpp"

#include <algorithm>
#include <cstring>

#include "pg/glue/boundary.hpp"

extern "C" {
#include "miscadmin.h"
}

namespace timewarp::pg {
namespace {

void copy_summaries(Relation index, BlockNumber block, Page out) {
  const Buffer buffer = lock_page(index, block, PageKind::summaries, BUFFER_LOCK_SHARE);
  std::memcpy(out, BufferGetPage(buffer), BLCKSZ);
  UnlockReleaseBuffer(buffer);
  require_summaries(index, block, out);
}

}  // namespace

IndexReader::IndexReader(Relation index) : index_(index) {
  server([&] { first_page_with_room(index); });
}

bool IndexReader::read_summaries(const std::function<void(std::span<const Summary>)>& visit) {
  if (!BlockNumberIsValid(next_)) return false;
  server([&] {
    CHECK_FOR_INTERRUPTS();
    copy_summaries(index_, next_, space_.data);
  });
  next_ = tail_of(space_.data).next;
  visit(summaries_of(space_.data));
  return true;
}

// Server code. Fills `copies_` for as many of the first candidates as fit, and says how many. Most
// of its time is spent waiting for memory, so it asks for all that it will read before it does.
std::size_t IndexReader::fetch_copies(std::span<const IndexCandidate> candidates) {
  constexpr std::size_t kPrefetchedBytes = 320;
  candidates = candidates.first(std::min(candidates.size(), kCopiesAtOnce));
  std::array<Buffer, kCopiesAtOnce> buffers{};
  const auto starts_page = [&](std::size_t at) {
    return at == 0 || candidates[at].copy.page() != candidates[at - 1].copy.page();
  };
  for (std::size_t at = 0; at < candidates.size(); ++at) {
    const BlockNumber block = candidates[at].copy.page();
    if (block == P_NEW) refuse_page(index_, block);
    buffers[at] = starts_page(at) ? ReadBuffer(index_, block) : buffers[at - 1];
    Page page = BufferGetPage(buffers[at]);
    __builtin_prefetch(page);
    __builtin_prefetch(page + 64);
    __builtin_prefetch(&tail_of(page));
  }
  for (std::size_t at = 0; at < candidates.size(); ++at) {
    // Without a lock the place may be wrong, which does no harm.
    Page page = BufferGetPage(buffers[at]);
    const std::size_t item = std::clamp<std::size_t>(candidates[at].copy.item, 1, BLCKSZ / 8);
    for (std::size_t line = 0; line < kPrefetchedBytes; line += 64)
      __builtin_prefetch(page + (PageGetItemId(page, item)->lp_off + line) % BLCKSZ);
  }

  std::size_t used = 0;
  std::size_t count = 0;
  for (; count < candidates.size(); ++count) {
    const IndexCandidate& candidate = candidates[count];
    Page page = BufferGetPage(buffers[count]);
    if (starts_page(count)) {
      if (count > 0) LockBuffer(buffers[count - 1], BUFFER_LOCK_UNLOCK);
      LockBuffer(buffers[count], BUFFER_LOCK_SHARE);
      require_page(index_, candidate.copy.page(), page, PageKind::copies);
    }
    std::span<const std::byte> copy =
        copy_at(index_, candidate.copy.page(), page, candidate.copy.item);
    if (!copy.empty()) {
      const auto& header = *reinterpret_cast<const CopyHeader*>(copy.data());
      if (header.row != candidate.row || header.parts != candidate.copy_parts) copy = {};
    }
    if (used + copy.size() > BLCKSZ) break;
    auto* const place = reinterpret_cast<std::byte*>(space_.data) + used;
    std::copy(copy.begin(), copy.end(), place);
    copies_[count] = {place, copy.size()};
    used += MAXALIGN(copy.size());
  }
  LockBuffer(buffers[std::min(count, candidates.size() - 1)], BUFFER_LOCK_UNLOCK);
  for (std::size_t at = 0; at < candidates.size(); ++at) {
    if (starts_page(at)) ReleaseBuffer(buffers[at]);
  }
  return count;
}

void IndexReader::read_copies(
    std::span<const IndexCandidate> candidates,
    const std::function<void(std::size_t, std::span<const std::byte>)>& visit) {
  for (std::size_t done = 0; done < candidates.size();) {
    const std::size_t count = server([&] { return fetch_copies(candidates.subspan(done)); });
    for (std::size_t at = 0; at < count; ++at) visit(done++, copies_[at]);
  }
}

IndexSample sample_index(Relation index) {
  IndexSample sample;
  double rows = 0;
  PGAlignedBlock page;
  for (const BlockNumber block : {kFirstSummaryPage, first_page_with_room(index)}) {
    copy_summaries(index, block, page.data);
    for (const Summary& summary : summaries_of(page.data)) {
      ++rows;
      if (summary.content == Content::unbounded) ++sample.unbounded;
      if (summary.content == Content::numbers && summary.copy_parts != summary.length)
        ++sample.coarse;
    }
  }
  return rows == 0 ? sample : IndexSample{sample.unbounded / rows, sample.coarse / rows};
}

}  // namespace timewarp::pg
