#include "core/index/index_search.hpp"

#include <algorithm>
#include <tuple>

#include "core/costs/rounding.hpp"

namespace timewarp {
namespace {

constexpr std::int64_t kMostQueryBlocks = 16384;
constexpr std::int64_t kFirstBatchRows = 2048;
constexpr std::int64_t kBatchGrowth = 16;
// Sorting this many takes milliseconds, so it needs no poll.
constexpr std::int64_t kLargestBatch = 1 << 17;
constexpr std::size_t kBatchOverLikeliest = 6;
constexpr std::size_t kCopiesAtOnce = 16;

bool allows_bounds(const IndexQuery& query) {
  return query.series && !query.series->empty() && query.series->kind() != Kind::labels &&
         query.metric != Metric::mismatch && query.band.value_or(0) >= 0;
}

std::int64_t memory_for(const IndexQuery& query) {
  return std::min(query.memory, memory_available() / 4);
}

}  // namespace

IndexSearch::Bounds::Bounds(const Series& query, const IndexQuery& options)
    : outline(query, std::min(kMostQueryBlocks, memory_available() / 256)),
      means(outline, options.band, options.metric != Metric::absolute, memory_for(options) / 4),
      lanes(outline, options.band, options.metric != Metric::absolute),
      screened(query.channels()),
      tabled(query.channels()) {}

IndexSearch::IndexSearch(const IndexQuery& query, SketchStore& store, IndexCounts& counts)
    : store_(store),
      counts_(counts),
      is_rooted_(query.metric == Metric::euclidean),
      nulls_first_(query.nulls_first),
      // A vector may hold twice its size, and ordering a batch takes more.
      most_candidates_(
          std::min(memory_for(query) / 3 / std::int64_t{sizeof(IndexCandidate)}, kLargestBatch)),
      most_lane_bytes_(memory_available() / 8),
      batch_rows_(kFirstBatchRows) {
  if (!query.series || !allows_bounds(query)) return;
  if (bounds_.emplace(*query.series, query).outline.extent().spread() > kWidestSpread)
    bounds_.reset();
}

std::optional<Location> IndexSearch::next(double radius) {
  limit_ = is_rooted_ ? rounding::above(radius * radius) : radius;
  do {
    while (!ready_.empty()) {
      const Survivor survivor = ready_.back();
      ready_.pop_back();
      if (survivor.bound <= limit_) return survivor.row;
      ++(counts_.*survivor.stage);
    }
  } while (advance());
  return std::nullopt;
}

bool IndexSearch::advance() {
  const bool is_at_pause = taken_ == likeliest_ || taken_ == batch_.size();
  if (is_at_pause && bounds_ && bounds_->screened.size() > 0) {
    screen();
  } else if (is_at_pause && bounds_ && bounds_->tabled.size() > 0) {
    cross_tables();
  } else if (taken_ < batch_.size()) {
    take_candidates();
  } else if (!is_exhausted_) {
    read_batch();
  } else {
    return false;
  }
  std::sort(ready_.begin(), ready_.end(),
            [](const Survivor& a, const Survivor& b) { return a.bound > b.bound; });
  return true;
}

void IndexSearch::read_batch() {
  batch_.clear();
  taken_ = likeliest_ = 0;
  const std::int64_t stop = counts_.read + batch_rows_;
  const std::function add = [&](std::span<const Summary> summaries) { add_to_batch(summaries); };
  do {
    is_exhausted_ = !store_.read_summaries(add);
  } while (!is_exhausted_ && counts_.read < stop && std::ssize(batch_) < most_candidates_);
  batch_rows_ = std::min(batch_rows_ * kBatchGrowth, kMaxLength);
  if (bounds_) order_batch();
}

void IndexSearch::add_to_batch(std::span<const Summary> summaries) {
  const int channels = bounds_ ? bounds_->outline.channels() : 0;
  const auto is_bounded = [&](const Summary& summary) {
    return summary.content == Content::numbers && summary.channels == channels;
  };
  counts_.read += std::ssize(summaries);
  const std::size_t before = batch_.size();
  scratch_.resize(std::max(scratch_.size(), summaries.size()));
  for (std::size_t at = 0; at < summaries.size();) {
    const Summary& summary = summaries[at];
    if (!bounds_ || !is_bounded(summary)) {
      // A row of another kind is given, so that its distance raises the error.
      const bool is_last = summary.content == Content::null
                               ? !nulls_first_
                               : bounds_ && summary.content == Content::empty;
      if (!is_last || limit_ == kInfinity)
        batch_.push_back({is_last ? kInfinity : 0, 0, summary.row, {}, 0});
      ++at;
      continue;
    }
    std::size_t end = at + 1;
    while (end < summaries.size() && summaries[end].length == summary.length &&
           is_bounded(summaries[end])) {
      ++end;
    }
    bounds_->means.bound(summaries.subspan(at, end - at), &scratch_[at]);
    for (; at < end; ++at) {
      const Summary& row = summaries[at];
      if (scratch_[at] <= limit_)
        batch_.push_back({scratch_[at], row.length, row.row, row.copy, row.copy_parts});
    }
  }
  counts_.by_summary += static_cast<std::int64_t>(summaries.size() - (batch_.size() - before));
  tick(std::ssize(summaries));
}

// Rows of one length come together, since they share vectors.
void IndexSearch::order_batch() {
  if (batch_.empty()) return;
  likeliest_ = (batch_.size() - 1) / kBatchOverLikeliest + 1;
  scratch_.clear();
  for (const IndexCandidate& candidate : batch_) scratch_.push_back(candidate.bound);
  const auto boundary = scratch_.begin() + static_cast<std::ptrdiff_t>(likeliest_) - 1;
  std::nth_element(scratch_.begin(), boundary, scratch_.end());
  // Moving the others back keeps them in order.
  Vector<IndexCandidate> front(likeliest_);
  std::size_t found = 0;
  auto ties = std::count(scratch_.begin(), boundary + 1, *boundary);
  for (std::size_t at = batch_.size(); at-- > 0;) {
    const IndexCandidate candidate = batch_[at];
    if (candidate.bound < *boundary || (candidate.bound == *boundary && ties-- > 0)) {
      front[found++] = candidate;
    } else {
      batch_[at + found] = candidate;
    }
  }
  const auto rest = std::copy_n(front.begin(), found, batch_.begin());
  std::sort(batch_.begin(), rest, [](const IndexCandidate& a, const IndexCandidate& b) {
    return std::tie(a.length, a.bound) < std::tie(b.length, b.bound);
  });
  const auto by_length = [](const IndexCandidate& a, const IndexCandidate& b) {
    return a.length < b.length;
  };
  if (!std::is_sorted(rest, batch_.end(), by_length)) {
    std::sort(rest, batch_.end(), [](const IndexCandidate& a, const IndexCandidate& b) {
      return std::tuple(a.length, a.row.page()) < std::tuple(b.length, b.row.page());
    });
  }
  tick(std::ssize(batch_));
}

void IndexSearch::take_candidates() {
  const std::size_t end = taken_ < likeliest_ ? likeliest_ : batch_.size();
  std::array<IndexCandidate, kCopiesAtOnce> wanted{};
  std::size_t count = 0;
  while (taken_ < end && count < wanted.size() && ready_.empty()) {
    const IndexCandidate& candidate = batch_[taken_++];
    if (candidate.bound > limit_) {
      ++counts_.by_summary;
    } else if (candidate.copy_parts == 0 || limit_ == kInfinity) {
      ready_.push_back({candidate.bound, candidate.row, &IndexCounts::by_summary});
    } else {
      wanted[count++] = candidate;
    }
    tick();
  }
  store_.read_copies({wanted.data(), count},
                     [&](std::size_t at, auto bytes) { take_copy(wanted[at], bytes); });
}

void IndexSearch::take_copy(const IndexCandidate& candidate, std::span<const std::byte> bytes) {
  Bounds& bounds = bounds_.value();
  if (std::ssize(bytes) != CopyView::size(candidate.copy_parts, bounds.outline.channels()))
    return ready_.push_back({candidate.bound, candidate.row, &IndexCounts::by_summary});
  const CopyView copy(bytes, bounds.outline.channels());
  const bool fits_lanes = candidate.copy_parts == candidate.length &&
                          bounds.outline.has_every_element() &&
                          bounds.lanes.bytes_for(candidate.length) <= most_lane_bytes_;
  if (!fits_lanes) {
    return ready_.push_back(
        {bounds.means.bound(copy, candidate.length), candidate.row, &IndexCounts::by_copy});
  }
  if (!bounds.screened.takes(candidate.length)) screen();
  bounds.screened.add(copy);
  if (bounds.screened.full()) screen();
}

void IndexSearch::screen() {
  Bounds& bounds = bounds_.value();
  LaneGroup& group = bounds.screened;
  if (!bounds.tabled.takes(group.length())) cross_tables();
  const LaneBounds::Bounds sums =
      group.is_sparse() ? LaneBounds::Bounds()
                        : bounds.lanes.run(group, limit_, bounds.lanes.first_stage(group.length()));
  for (int lane = 0; lane < group.size(); ++lane) {
    if (sums[lane] > limit_) {
      ++counts_.by_copy;
      continue;
    }
    bounds.tabled.add(group, lane);
    if (bounds.tabled.full()) cross_tables();
  }
  group.clear();
}

void IndexSearch::cross_tables() {
  Bounds& bounds = bounds_.value();
  LaneGroup& group = bounds.tabled;
  const LaneBounds::Bounds sums =
      group.is_sparse() ? LaneBounds::Bounds() : bounds.lanes.run(group, limit_, LaneStage::table);
  for (int lane = 0; lane < group.size(); ++lane) {
    if (sums[lane] > limit_) {
      ++counts_.by_table;
    } else {
      ready_.push_back({sums[lane], group.row(lane), &IndexCounts::by_table});
    }
  }
  group.clear();
}

}  // namespace timewarp
