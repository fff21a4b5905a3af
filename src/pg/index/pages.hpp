// The pages of a timewarp index, format 1. docs/storage.md describes them for users.
//
// Page 0 is the metapage. Summary pages form a chain that starts at page 1 and only goes to later
// pages; each holds an array of Summary up to pd_lower. The other pages hold copies as ordinary
// items, which keep their numbers. A page never changes its kind.
//
// A writer locks a summary page before a copy page, and a reader locks one page at a time.
// This folder is server code unless it says otherwise, so nothing here may have a destructor.
#pragma once

#include <cstdint>
#include <span>

#include "core/index/sketch.hpp"
#include "pg/glue/server.hpp"

extern "C" {
#include "access/generic_xlog.h"
#include "storage/bufmgr.h"
#include "utils/rel.h"
}

namespace timewarp::pg {

inline constexpr std::uint16_t kIndexFormat = 1;
inline constexpr BlockNumber kMetapage = 0;
inline constexpr BlockNumber kFirstSummaryPage = 1;

enum class PageKind : std::uint16_t { meta = 0x7701, summaries = 0x7702, copies = 0x7703 };

// The special space of every page.
struct PageTail {
  // Of a summary page, the next one; of the metapage, the first summary page that may have room.
  BlockNumber next;
  BlockNumber copy_page;   // of a summary page: where the last copy went
  std::uint32_t checksum;  // of a summary page: over its summaries and `next`
  std::uint16_t format;
  PageKind kind;
};

inline constexpr std::size_t kSummariesAPage =
    (BLCKSZ - MAXALIGN(SizeOfPageHeaderData) - sizeof(PageTail)) / sizeof(Summary);
// On a server with smaller pages, a larger copy is left out.
inline constexpr std::size_t kCopyRoom =
    MAXALIGN_DOWN(BLCKSZ - SizeOfPageHeaderData - sizeof(ItemIdData) - sizeof(PageTail));

inline PageTail& tail_of(Page page) {
  return *reinterpret_cast<PageTail*>(page + BLCKSZ - sizeof(PageTail));
}
std::span<Summary> summaries_of(Page page);
void set_summary_count(Page page, std::size_t count);

void init_page(Page page, PageKind kind);
// After any change to a summary page.
void seal_summaries(Page page);
// Of a copy, apart from the field that holds this.
std::uint32_t copy_checksum(std::span<const std::byte> copy);

// Each of these raises index_corrupted unless the page is sound.
[[noreturn]] void refuse_page(Relation index, BlockNumber block);
void require_page(Relation index, BlockNumber block, Page page, PageKind kind);
void require_summaries(Relation index, BlockNumber block, Page page);
// Empty if there is no such item.
std::span<const std::byte> copy_at(Relation index, BlockNumber block, Page page, OffsetNumber item);

// Gives it pinned and locked in `mode`, after require_page().
Buffer lock_page(Relation index, BlockNumber block, PageKind kind, int mode);
// A new page of zeros, locked exclusively.
Buffer add_page(Relation index, ForkNumber fork = MAIN_FORKNUM);
// Checks the index's format too.
BlockNumber first_page_with_room(Relation index);

inline Location location_of(const ItemPointerData& row) {
  return {row.ip_blkid.bi_hi, row.ip_blkid.bi_lo, row.ip_posid};
}
inline ItemPointerData pointer_to(Location row) {
  return {{row.page_high, row.page_low}, row.item};
}

// A build logs all its pages at the end, so its changes are not logged one by one.
enum class Logging : std::uint8_t { now, later };

// One atomic change to exclusively locked pages.
class PageChange {
 public:
  PageChange(Relation index, Logging logging)
      : record_(logging == Logging::now ? GenericXLogStart(index) : nullptr) {}

  // The page to write to. One that is new is made a page of `kind`.
  Page edit(Buffer buffer, PageKind kind);
  void finish() {
    if (record_ != nullptr) GenericXLogFinish(record_);
  }

 private:
  GenericXLogState* record_;
};

}  // namespace timewarp::pg
