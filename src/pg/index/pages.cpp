#include "pg/index/pages.hpp"

#include <cstring>
#include <numeric>

extern "C" {
#include "storage/lmgr.h"
}

namespace timewarp::pg {
namespace {

constexpr std::size_t kContentsStart = MAXALIGN(SizeOfPageHeaderData);

// A search checks all that it reads, so this must cost far less than a hash would. It shows any
// change to one word, and all but one in 2^32 of random changes.
std::uint32_t sum_of_words(const void* bytes, std::size_t size) {
  const auto* const words = static_cast<const std::uint32_t*>(bytes);
  return std::accumulate(words, words + size / sizeof *words, static_cast<std::uint32_t>(size));
}

std::uint32_t summary_checksum(Page page) {
  const std::span<Summary> summaries = summaries_of(page);
  return sum_of_words(summaries.data(), summaries.size_bytes()) + tail_of(page).next;
}

PageHeaderData& header_in(Page page) { return *reinterpret_cast<PageHeader>(page); }

}  // namespace

std::span<Summary> summaries_of(Page page) {
  return {reinterpret_cast<Summary*>(page + kContentsStart),
          (header_in(page).pd_lower - kContentsStart) / sizeof(Summary)};
}

void set_summary_count(Page page, std::size_t count) {
  header_in(page).pd_lower = kContentsStart + count * sizeof(Summary);
}

void init_page(Page page, PageKind kind) {
  PageInit(page, BLCKSZ, sizeof(PageTail));
  tail_of(page) = {.next = kind == PageKind::meta ? kFirstSummaryPage : InvalidBlockNumber,
                   .copy_page = InvalidBlockNumber,
                   .checksum = 0,
                   .format = kIndexFormat,
                   .kind = kind};
  if (kind == PageKind::summaries) seal_summaries(page);
}

void seal_summaries(Page page) { tail_of(page).checksum = summary_checksum(page); }

std::uint32_t copy_checksum(std::span<const std::byte> copy) {
  return sum_of_words(copy.data(), copy.size()) -
         reinterpret_cast<const CopyHeader*>(copy.data())->checksum;
}

void refuse_page(Relation index, BlockNumber block) {
  ereport(
      ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
      errmsg("index \"%s\" has a damaged page at block %u", RelationGetRelationName(index), block),
      errhint("REINDEX it."));
}

void require_page(Relation index, BlockNumber block, Page page, PageKind kind) {
  const PageHeaderData& header = header_in(page);
  if (header.pd_special != BLCKSZ - sizeof(PageTail) || header.pd_upper > header.pd_special ||
      header.pd_lower > header.pd_upper || header.pd_lower < SizeOfPageHeaderData ||
      tail_of(page).kind != kind) {
    refuse_page(index, block);
  }
  if (tail_of(page).format != kIndexFormat) {
    ereport(ERROR, errcode(ERRCODE_INDEX_CORRUPTED),
            errmsg("index \"%s\" has unknown format version %u", RelationGetRelationName(index),
                   tail_of(page).format),
            errhint("Install the release of pg_timewarp that built it, or REINDEX it."));
  }
}

void require_summaries(Relation index, BlockNumber block, Page page) {
  if (tail_of(page).checksum != summary_checksum(page) || tail_of(page).next <= block)
    refuse_page(index, block);
}

std::span<const std::byte> copy_at(Relation index, BlockNumber block, Page page,
                                   OffsetNumber item) {
  if (item < FirstOffsetNumber || item > PageGetMaxOffsetNumber(page)) return {};
  const ItemIdData id = *PageGetItemId(page, item);
  if (!ItemIdIsUsed(&id)) return {};
  const std::span copy(reinterpret_cast<const std::byte*>(page) + id.lp_off, id.lp_len);
  if (id.lp_off % 8 != 0 || id.lp_off < header_in(page).pd_upper ||
      id.lp_off + id.lp_len > header_in(page).pd_special || copy.size() < sizeof(CopyHeader) ||
      reinterpret_cast<const CopyHeader*>(copy.data())->checksum != copy_checksum(copy)) {
    refuse_page(index, block);
  }
  return copy;
}

Buffer lock_page(Relation index, BlockNumber block, PageKind kind, int mode) {
  if (block == P_NEW) refuse_page(index, kMetapage);
  const Buffer buffer = ReadBuffer(index, block);
  LockBuffer(buffer, mode);
  require_page(index, block, BufferGetPage(buffer), kind);
  return buffer;
}

Buffer add_page(Relation index, ForkNumber fork) {
  // Whoever counts the pages under this lock finds each new one locked already.
  LockRelationForExtension(index, ExclusiveLock);
  const Buffer buffer = ReadBufferExtended(index, fork, P_NEW, RBM_NORMAL, nullptr);
  LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
  UnlockRelationForExtension(index, ExclusiveLock);
  return buffer;
}

BlockNumber first_page_with_room(Relation index) {
  const Buffer buffer = lock_page(index, kMetapage, PageKind::meta, BUFFER_LOCK_SHARE);
  const BlockNumber first = tail_of(BufferGetPage(buffer)).next;
  UnlockReleaseBuffer(buffer);
  return first;
}

Page PageChange::edit(Buffer buffer, PageKind kind) {
  Page page = BufferGetPage(buffer);
  const bool is_new = PageIsNew(page);
  if (record_ != nullptr) {
    page = GenericXLogRegisterBuffer(record_, buffer, is_new ? GENERIC_XLOG_FULL_IMAGE : 0);
  } else {
    MarkBufferDirty(buffer);
  }
  if (is_new) init_page(page, kind);
  return page;
}

}  // namespace timewarp::pg
