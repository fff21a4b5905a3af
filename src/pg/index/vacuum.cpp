#include "pg/index/vacuum.hpp"

#include <algorithm>
#include <array>

#include "pg/index/insert.hpp"

extern "C" {
#include "commands/vacuum.h"
#include "storage/freespace.h"
#include "storage/lmgr.h"
}

namespace timewarp::pg {
namespace {

class Sweep {
 public:
  // Without a callback it only counts.
  Sweep(IndexVacuumInfo* info, IndexBulkDeleteResult* result, IndexBulkDeleteCallback callback,
        void* state)
      : info_(info), index_(info->index), result_(result), is_dead_(callback), state_(state) {
    if (result_ == nullptr)
      result_ = static_cast<IndexBulkDeleteResult*>(palloc0(sizeof(IndexBulkDeleteResult)));
  }

  // Pages that are added meanwhile hold no row that is dead to this vacuum.
  IndexBulkDeleteResult* run() {
    const BlockNumber had_room = first_page_with_room(index_);
    LockRelationForExtension(index_, ExclusiveLock);
    result_->num_pages = RelationGetNumberOfBlocks(index_);
    UnlockRelationForExtension(index_, ExclusiveLock);
    result_->num_index_tuples = 0;
    for (BlockNumber block = kFirstSummaryPage; block < result_->num_pages; ++block) {
#if PG_VERSION_NUM >= 180000
      vacuum_delay_point(/*is_analyze=*/false);
#else
      vacuum_delay_point();
#endif
      clean_page(block);
    }
    if (first_with_room_ < had_room)
      set_first_page_with_room(index_, first_with_room_, Logging::now);
    FreeSpaceMapVacuum(index_);
    return result_;
  }

 private:
  [[nodiscard]] bool is_dead(Location row) const {
    ItemPointerData pointer = pointer_to(row);
    return is_dead_ != nullptr && is_dead_(&pointer, state_);
  }

  void clean_page(BlockNumber block) {
    const Buffer buffer =
        ReadBufferExtended(index_, MAIN_FORKNUM, block, RBM_NORMAL, info_->strategy);
    LockBuffer(buffer, BUFFER_LOCK_EXCLUSIVE);
    Page page = BufferGetPage(buffer);
    std::size_t room = 0;
    if (block == next_summaries_) {
      clean_summaries(block, buffer);
    } else if (PageIsNew(page)) {
      room = kCopyRoom;  // added just before a crash or an error
    } else {
      clean_copies(block, buffer);
      room = PageGetFreeSpace(page);
    }
    UnlockReleaseBuffer(buffer);
    RecordPageWithFreeSpace(index_, block, room);
  }

  void clean_summaries(BlockNumber block, Buffer buffer) {
    Page page = BufferGetPage(buffer);
    require_page(index_, block, page, PageKind::summaries);
    require_summaries(index_, block, page);
    next_summaries_ = tail_of(page).next;
    std::array<Summary, kSummariesAPage> live;
    const std::span<const Summary> all = summaries_of(page);
    const std::size_t count = std::copy_if(all.begin(), all.end(), live.begin(),
                                           [&](const Summary& one) { return !is_dead(one.row); }) -
                              live.begin();
    result_->num_index_tuples += static_cast<double>(count);
    if (count < kSummariesAPage) first_with_room_ = std::min(first_with_room_, block);
    if (count == all.size()) return;
    result_->tuples_removed += static_cast<double>(all.size() - count);
    PageChange change(index_, Logging::now);
    page = change.edit(buffer, PageKind::summaries);
    set_summary_count(page, count);
    std::copy_n(live.begin(), count, summaries_of(page).begin());
    seal_summaries(page);
    change.finish();
  }

  void clean_copies(BlockNumber block, Buffer buffer) {
    Page page = BufferGetPage(buffer);
    require_page(index_, block, page, PageKind::copies);
    std::optional<PageChange> change;
    for (OffsetNumber item = PageGetMaxOffsetNumber(page); item >= FirstOffsetNumber; --item) {
      const std::span<const std::byte> copy = copy_at(index_, block, page, item);
      if (copy.empty() || !is_dead(reinterpret_cast<const CopyHeader*>(copy.data())->row)) continue;
      if (!change) page = change.emplace(index_, Logging::now).edit(buffer, PageKind::copies);
      PageIndexTupleDeleteNoCompact(page, item);
    }
    if (change) change->finish();
  }

  IndexVacuumInfo* info_;
  Relation index_;
  IndexBulkDeleteResult* result_;
  IndexBulkDeleteCallback is_dead_;
  void* state_;
  BlockNumber next_summaries_ = kFirstSummaryPage;
  BlockNumber first_with_room_ = InvalidBlockNumber;
};

}  // namespace

IndexBulkDeleteResult* delete_dead_rows(IndexVacuumInfo* info, IndexBulkDeleteResult* result,
                                        IndexBulkDeleteCallback is_dead, void* state) {
  return Sweep(info, result, is_dead, state).run();
}

IndexBulkDeleteResult* finish_vacuum(IndexVacuumInfo* info, IndexBulkDeleteResult* result) {
  if (result != nullptr || info->analyze_only) return result;
  return Sweep(info, nullptr, nullptr, nullptr).run();
}

}  // namespace timewarp::pg
