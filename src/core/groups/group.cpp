#include "core/groups/group.hpp"

#include <algorithm>
#include <numeric>

#include "core/series/operations.hpp"

namespace timewarp {

Group::Group(std::span<const OwnedSeries> rows)
    : member_of_(filled<std::int64_t>(std::ssize(rows), 0)) {
  Vector<std::size_t> order = filled<std::size_t>(std::ssize(rows), 0);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) {
    tick(16);
    return compare(rows[a].view(), rows[b].view()) < 0;
  });
  for (const std::size_t row : order) {
    const Series series = rows[row].view();
    if (members_.empty() || !same_series(members_.back().series, series)) {
      if (!members_.empty()) require_same_type(members_.back().series.type(), series.type());
      members_.push_back({series, 0, std::ssize(members_)});
    }
    ++members_.back().weight;
    member_of_[row] = members_.back().index;
    tick(16 + std::ssize(series.stored()) / 64);
  }
}

Vector<Member> sample_of(std::span<const Member> members, std::int64_t size, std::int64_t fewest,
                         Random& random) {
  double rows = 0;
  for (const Member& member : members) rows += member.weight;
  const auto draw = [&](std::int64_t stretch) {
    return (static_cast<double>(stretch) + random_share(random)) * rows / static_cast<double>(size);
  };
  Vector<Member> sample;
  std::int64_t drawn = 0;
  double next = draw(drawn);
  double passed = 0;
  for (std::size_t at = 0; at < members.size(); ++at) {
    passed += members[at].weight;
    Member member = members[at];
    for (member.weight = 0; drawn < size && next < passed; next = draw(++drawn)) ++member.weight;
    const bool is_needed =
        fewest - std::ssize(sample) >= static_cast<std::int64_t>(members.size() - at);
    if (member.weight > 0 || is_needed) sample.push_back(member);
    tick();
  }
  return sample;
}

}  // namespace timewarp
