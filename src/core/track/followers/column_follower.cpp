#include "core/track/followers/column_follower.hpp"

#include <algorithm>
#include <cmath>

namespace timewarp {
namespace {

// Checkpoints are whole strips of the sweep apart.
constexpr std::int64_t kLeastSpacing = 48;
// Each side keeps about this much, but at least this many if there is room for them.
constexpr double kCheckpointBytes = 8 << 20;
constexpr double kLeastCheckpoints = 32;
// How far above the last sum the limit of a walk is.
constexpr double kSlack = 1.25;

// A walk leaves state behind, so it may take this many times as long as the plain function: for an
// append, for a lone edit, and for one more edit in a row, whose state has proved of little use. In
// a window that keeps moving it is of none.
constexpr double kWorthOfAppendState = 8;
constexpr double kWorthOfEditState = 1.25;
constexpr double kWorthOfRepeat = 0.9;
constexpr double kFading = 0.97;
// Below a tenth of a millisecond, the state is worth more than any saving.
constexpr double kLeastTimeToSave = 1e5;

}  // namespace

Outcome ColumnFollower::follow(const Series& series, const Change& change, double room) {
  const bool same_costs = rule_->accept(series);
  if (!same_costs) {
    sides_ = {};
    table_.forget();
    edits_in_a_row_ = 0;
  }
  const std::array unchanged{change.prefix, change.suffix};
  for (std::size_t side = 0; side < sides_.size(); ++side) {
    while (!sides_[side].empty() && sides_[side].back().index > unchanged[side]) {
      sides_[side].pop_back();
    }
  }
  const bool append = change.is_append();
  edits_in_a_row_ = append ? 0 : edits_in_a_row_ + 1;

  Update update = begin_update(series.length(), room);
  std::optional<double> sum;
  if (append) {
    // The forward table must take the new columns in any case: they are what the row stores.
    table_.keep_up(*rule_, update.shape, room * 3 / 4, update.effort);
  } else if (edits_in_a_row_ > 1) {
    sum = table_.sum(*rule_, update.shape, std::min(walking_time_, plain_time_), room * 3 / 4,
                     update.effort);
    update.reused = sum && !table_.is_new();
  }
  sum_ = sum ? *sum : sum_by_walking(update, change);
  const Service service = !update.reused || !same_costs ? Service::recompute
                          : append                      ? Service::append
                                                        : Service::edit;
  return {rule_->distance_of(sum_), service, update.effort.cells};
}

ColumnFollower::Update ColumnFollower::begin_update(std::int64_t length, double room) const {
  const ColumnRule::TableShape shape = rule_->shape();
  const double count = std::min(std::max(kCheckpointBytes / shape.column_bytes, kLeastCheckpoints),
                                room / 4 / shape.column_bytes);
  const double share = 1 / std::max(count, 0.5);
  const auto steps = static_cast<std::int64_t>(static_cast<double>(shape.steps) * share);
  const std::int64_t spacing = (steps / kLeastSpacing + 1) * kLeastSpacing;
  const auto gap = static_cast<std::int64_t>(static_cast<double>(length) * share);
  double left = room * 3 / 4 - table_.bytes();
  for (const Checkpoints& side : sides_) {
    for (const Checkpoint& column : side) left -= static_cast<double>(column.bytes());
    tick(std::ssize(side));
  }
  return {length, shape, spacing, std::max(gap, kLeastSpacing), left, {}, false};
}

double ColumnFollower::sum_by_walking(Update& update, const Change& change) {
  const Checkpoint* complete = last_complete();
  const std::int64_t behind = update.length - (complete == nullptr ? 0 : complete->index);
  // A lone edit is likely to be followed by appends, which need the forward table to the end.
  const bool to_end = edits_in_a_row_ <= 1 || behind <= 2 * (change.inserted + update.gap);
  const double share = static_cast<double>(to_end ? behind : change.inserted + update.gap) /
                       static_cast<double>(update.length + 1);
  const double by_share = std::isinf(update.shape.time) ? kInfinity : share * update.shape.time;
  if (prefers_plain(update, change, by_share)) return rule_->plain_sum(update.effort);

  const double time_before = update.effort.time;
  const double sum = to_end ? walk_to_end(update) : meet_at(update, change.prefix);
  if (change.is_append()) {
    // Even column 0 is the state that the row had, so the append was served from it.
    update.reused = update.reused || update.shape.warping;
  } else {
    walking_time_ += (update.effort.time - time_before - walking_time_) / 4;
  }
  return sum;
}

// `by_share` is the time of a walk over the columns that no checkpoint covers.
bool ColumnFollower::prefers_plain(const Update& update, const Change& change, double by_share) {
  const bool repeats = edits_in_a_row_ > 1;
  const double walking = repeats ? std::max(by_share, walking_time_) : by_share;
  if (update.length == 0 || walking < kLeastTimeToSave) return std::isinf(walking);
  plain_time_ = rule_->plain_time();
  const bool nothing_stays = change.prefix == 0 && change.suffix == 0;
  const double worth = change.is_append() ? kWorthOfAppendState
                       : !repeats         ? kWorthOfEditState
                       : nothing_stays    ? 0
                                          : kWorthOfRepeat;
  if (walking <= worth * plain_time_) return false;
  // It fades, so that a walk is tried again now and then.
  if (repeats && walking < kInfinity) walking_time_ = walking * kFading;
  return true;
}

double ColumnFollower::walk_to_end(Update& update) {
  drop_below(kInfinity);
  Checkpoint last = walk(update, Direction::forward, update.length, kInfinity);
  const double sum = std::min(last.best, last.bottom(update.shape.rows));
  put_aside(update, Direction::forward, std::move(last));
  return sum;
}

double ColumnFollower::meet_at(Update& update, std::int64_t position) {
  drop_below(sum_);
  double limit = sum_ * kSlack;
  for (double growth = kSlack;; growth *= 2) {
    update.reused = false;
    Checkpoint before = walk(update, Direction::forward, position, limit);
    Checkpoint after = walk(update, Direction::backward, update.length - position, limit);
    const double sum = join_columns(before, after, update.shape.rows, update.shape.warping);
    // A better path would have both its parts within the limits, so it would have been found.
    if (sum <= std::min(before.limit, after.limit)) {
      put_aside(update, Direction::forward, std::move(before));
      put_aside(update, Direction::backward, std::move(after));
      return sum;
    }
    const bool worth_a_guess =
        limit > 0 && growth < 100 && update.effort.time < update.shape.time / 4;
    limit = worth_a_guess ? limit * growth : kInfinity;
    drop_below(limit);
  }
}

Checkpoint ColumnFollower::walk(Update& update, Direction direction, std::int64_t end,
                                double limit) {
  Checkpoints& side = checkpoints(direction);
  const Checkpoint* from = side.empty() ? nullptr : &side.back();
  update.reused = update.reused || from != nullptr;
  const auto keep = [&](Checkpoint column) {
    const auto bytes = static_cast<double>(column.bytes());
    if (bytes > update.room) return;
    update.room -= bytes;
    side.push_back(std::move(column));
  };
  return rule_->walk({direction, from, end, limit, update.spacing, keep}, update.effort);
}

// The column where a walk ended takes the place of the last checkpoint, unless that leaves a gap.
void ColumnFollower::put_aside(Update& update, Direction direction, Checkpoint column) {
  if (column.index == 0) return;
  Checkpoints& side = checkpoints(direction);
  if (!side.empty()) {
    const Checkpoint& last = side.back();
    if (last.index == column.index) return;
    const std::int64_t before_last = side.size() < 2 ? 0 : side[side.size() - 2].index;
    const bool spare = column.index - before_last <= update.gap || update.room < 0;
    if (spare && (column.complete() || !last.complete())) side.pop_back();
  }
  side.push_back(std::move(column));
}

// Drops the last checkpoints while they lack sums up to `limit`.
void ColumnFollower::drop_below(double limit) {
  for (Checkpoints& side : sides_) {
    while (!side.empty() && !side.back().complete() && side.back().limit < limit) side.pop_back();
  }
}

const Checkpoint* ColumnFollower::last_complete() const {
  const Checkpoints& side = sides_[static_cast<int>(Direction::forward)];
  const auto found = std::find_if(side.rbegin(), side.rend(),
                                  [](const Checkpoint& column) { return column.complete(); });
  return found == side.rend() ? nullptr : &*found;
}

void ColumnFollower::save(StateWriter& out) const {
  const Checkpoint origin;
  const Checkpoint* column = last_complete();
  out.put_number(rule_->unit());
  (column == nullptr ? origin : *column).save(out);
}

void ColumnFollower::load(StateReader& in, const Series& series) {
  rule_->accept(series);
  require_state(in.number() == rule_->unit());
  Checkpoint column = Checkpoint::load(in, rule_->shape().rows, series.length());
  if (column.index > 0) checkpoints(Direction::forward).push_back(std::move(column));
}

}  // namespace timewarp
