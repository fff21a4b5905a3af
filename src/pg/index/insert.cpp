#include "pg/index/insert.hpp"

#include <cstring>

#include "pg/glue/datums.hpp"

extern "C" {
#include "miscadmin.h"
#include "storage/freespace.h"
}

namespace timewarp::pg {
namespace {

struct Entry {
  Summary summary;
  std::span<std::byte> copy;
};

Entry entry_for(ItemPointer row, NullableDatum series) {
  return guard([&] {
    const Sketch sketch(series.isnull ? std::nullopt : std::optional(series_of(series.value)),
                        location_of(*row));
    Entry entry{sketch.summary, {}};
    const std::size_t size = sketch.copy.size();
    if (size == 0 || size > kCopyRoom) {
      entry.summary.copy_parts = 0;
      return entry;
    }
    entry.copy = {static_cast<std::byte*>(server([&] { return palloc(size); })), size};
    std::memcpy(entry.copy.data(), sketch.copy.data(), size);
    reinterpret_cast<CopyHeader*>(entry.copy.data())->checksum = copy_checksum(entry.copy);
    return entry;
  });
}

// Gives the new page's number. `last` is locked, and ends the chain.
BlockNumber lengthen_chain(Relation index, Buffer last, Logging logging) {
  const Buffer added = add_page(index);
  const BlockNumber block = BufferGetBlockNumber(added);
  PageChange change(index, logging);
  Page before = change.edit(last, PageKind::summaries);
  tail_of(change.edit(added, PageKind::summaries)).copy_page = tail_of(before).copy_page;
  tail_of(before).next = block;
  seal_summaries(before);
  change.finish();
  UnlockReleaseBuffer(added);
  return block;
}

Buffer lock_summaries_with_room(Relation index, BlockNumber block, Logging logging) {
  while (true) {
    const Buffer buffer = lock_page(index, block, PageKind::summaries, BUFFER_LOCK_EXCLUSIVE);
    Page page = BufferGetPage(buffer);
    // Sealing a damaged page again would hide the damage.
    if (logging == Logging::now) require_summaries(index, block, page);
    if (summaries_of(page).size() < kSummariesAPage) return buffer;
    block = BlockNumberIsValid(tail_of(page).next) ? tail_of(page).next
                                                   : lengthen_chain(index, buffer, logging);
    UnlockReleaseBuffer(buffer);
    CHECK_FOR_INTERRUPTS();
  }
}

// The free space map is only a hint: after a crash it may name a page of another kind, or none.
// Waiting for such a page could deadlock.
Buffer lock_copies_with_room(Relation index, Buffer summaries, std::size_t size) {
  constexpr int kMostTries = 8;
  const BlockNumber last_used = tail_of(BufferGetPage(summaries)).copy_page;
  BlockNumber block = last_used;
  if (!BlockNumberIsValid(block)) block = GetPageWithFreeSpace(index, size);
  for (int tries = 0; tries < kMostTries && BlockNumberIsValid(block); ++tries) {
    std::size_t room = 0;
    const bool may_be_copies = block != BufferGetBlockNumber(summaries) &&
                               (block == last_used || block < RelationGetNumberOfBlocks(index));
    if (may_be_copies) {
      const Buffer buffer = ReadBuffer(index, block);
      if (ConditionalLockBuffer(buffer)) {
        Page page = BufferGetPage(buffer);
        if (PageIsNew(page)) return buffer;
        if (tail_of(page).kind == PageKind::copies) {
          require_page(index, block, page, PageKind::copies);
          room = PageGetFreeSpace(page);
        }
        if (room >= size) return buffer;
        LockBuffer(buffer, BUFFER_LOCK_UNLOCK);
      }
      ReleaseBuffer(buffer);
    }
    block = RecordAndGetPageWithFreeSpace(index, block, room, size);
  }
  return add_page(index);
}

Location put_copy(Relation index, Buffer buffer, Page page, std::span<std::byte> copy) {
  // Vacuum leaves unused item numbers without saying so.
  PageSetHasFreeLinePointers(page);
  const OffsetNumber item = PageAddItemExtended(page, reinterpret_cast<Item>(copy.data()),
                                                copy.size(), InvalidOffsetNumber, 0);
  if (item == InvalidOffsetNumber) refuse_page(index, BufferGetBlockNumber(buffer));
  return Location::of(BufferGetBlockNumber(buffer), item);
}

}  // namespace

void add_row(Relation index, ItemPointer row, NullableDatum series, Logging logging) {
  Entry entry = entry_for(row, series);
  const BlockNumber start = first_page_with_room(index);
  const Buffer summaries = lock_summaries_with_room(index, start, logging);
  const BlockNumber block = BufferGetBlockNumber(summaries);
  const Buffer copies = entry.copy.empty()
                            ? InvalidBuffer
                            : lock_copies_with_room(index, summaries, entry.copy.size());

  PageChange change(index, logging);
  Page page = change.edit(summaries, PageKind::summaries);
  if (BufferIsValid(copies)) {
    entry.summary.copy = put_copy(index, copies, change.edit(copies, PageKind::copies), entry.copy);
    tail_of(page).copy_page = BufferGetBlockNumber(copies);
  }
  set_summary_count(page, summaries_of(page).size() + 1);
  summaries_of(page).back() = entry.summary;
  seal_summaries(page);
  change.finish();

  if (BufferIsValid(copies)) UnlockReleaseBuffer(copies);
  UnlockReleaseBuffer(summaries);
  if (block != start) set_first_page_with_room(index, block, logging);
}

void set_first_page_with_room(Relation index, BlockNumber block, Logging logging) {
  const Buffer buffer = lock_page(index, kMetapage, PageKind::meta, BUFFER_LOCK_EXCLUSIVE);
  PageChange change(index, logging);
  tail_of(change.edit(buffer, PageKind::meta)).next = block;
  change.finish();
  UnlockReleaseBuffer(buffer);
}

}  // namespace timewarp::pg
