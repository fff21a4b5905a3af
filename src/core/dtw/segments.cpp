#include "core/dtw/segments.hpp"

#include <algorithm>

namespace timewarp {

Segments::Segments(std::unique_ptr<Alignment> path, const Series& a, const Series& b)
    : path_(std::move(path)), a_{SeriesReader(a)}, b_{SeriesReader(b)}, leg_(path_->next_leg()) {}

std::int64_t Segments::RunEnds::at(std::int64_t position) {
  while (end <= position) end += reader.next_run().value().length;
  return end;
}

std::optional<Segment> Segments::next() {
  if (!leg_) return std::nullopt;
  const PathStep first = leg_->step;
  const std::int64_t a_end = a_.at(first.i);
  const std::int64_t b_end = b_.at(first.j);
  Segment segment{first.i, first.i, first.j, first.j, 0};
  std::int64_t cells = 0;
  while (leg_ && leg_->step.i < a_end && leg_->step.j < b_end) {
    PathLeg& leg = *leg_;
    std::int64_t inside = leg.count;
    if (leg.down != 0) inside = std::min(inside, a_end - leg.step.i);
    if (leg.right != 0) inside = std::min(inside, b_end - leg.step.j);
    segment.a_to = leg.step.i + (inside - 1) * leg.down;
    segment.b_to = leg.step.j + (inside - 1) * leg.right;
    cells += inside;
    leg.advance(inside);
    if (leg.count == 0) leg_ = path_->next_leg();
    tick();
  }
  segment.cost = first.cost * static_cast<double>(cells);
  return segment;
}

}  // namespace timewarp
