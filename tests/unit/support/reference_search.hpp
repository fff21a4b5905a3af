// The searches by exhaustion, and the core's answers in the same form.
#pragma once

#include "core/search/best_matches.hpp"
#include "core/search/end_ranges.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp {

inline void PrintTo(const EndRange& range, std::ostream* out) {
  *out << range.from << ".." << range.to << ": " << describe_number(range.distance);
}

inline void PrintTo(const Match& match, std::ostream* out) {
  *out << match.start << ".." << match.end << ": " << describe_number(match.distance);
}

namespace testing {

// The pattern is the problem's `a`, and the text its `b`.
inline Values reference_last_row(const Problem& problem) {
  const Values row =
      reference_table(problem.a, problem.b, problem.cost(), std::nullopt, true).back();
  return {row.begin() + 1, row.end()};
}

// Takes candidates in the order of dtw_search, and skips those that overlap one already taken.
inline std::vector<Match> pick_greedily(std::vector<Match> candidates, MatchQuota quota) {
  std::sort(candidates.begin(), candidates.end(), [](const Match& a, const Match& b) {
    return std::tuple(a.distance, a.end, b.start) < std::tuple(b.distance, b.end, a.start);
  });
  std::vector<Match> taken;
  for (const Match& candidate : candidates) {
    if (candidate.distance > quota.cutoff || std::ssize(taken) == quota.count) break;
    const auto overlaps = [&](const Match& match) {
      return candidate.start <= match.end && match.start <= candidate.end;
    };
    if (std::none_of(taken.begin(), taken.end(), overlaps)) taken.push_back(candidate);
  }
  return taken;
}

template <typename Source>
auto drain(Source&& source) {
  std::vector<typename decltype(source.next())::value_type> all;
  while (const auto item = source.next()) all.push_back(*item);
  return all;
}

// Labels under mismatch, or under a table whose costs are whole and at least 1.
inline Problem label_problem(Values pattern, Values text, std::optional<CostTable> table = {}) {
  Problem problem;
  problem.a = std::move(pattern);
  problem.b = std::move(text);
  problem.stored_a = letters(problem.a);
  problem.stored_b = letters(problem.b);
  problem.table = std::move(table);
  if (!problem.table) problem.metric = Metric::mismatch;
  return problem;
}

inline Problem number_problem(Values pattern, Values text, Metric metric) {
  Problem problem;
  problem.a = std::move(pattern);
  problem.b = std::move(text);
  problem.stored_a = numbers(problem.a);
  problem.stored_b = numbers(problem.b);
  problem.metric = metric;
  return problem;
}

// Whole costs of at least 1, which every method takes.
inline Problem pick_whole_problem(std::int64_t longest_pattern, std::int64_t longest_text,
                                  int longest_run) {
  const int alphabet = static_cast<int>(pick(2, 5));
  Values pattern = pick_symbols(pick(1, longest_pattern), alphabet, longest_run);
  Values text = pick_symbols(pick(1, longest_text), alphabet + pick_flag(), longest_run);
  if (pick_flag())
    text.insert(text.begin() + pick(0, std::ssize(text)), pattern.begin(), pattern.end());
  const std::int64_t style = pick(0, 7);
  if (style > 5) return pick_channel_problem(pattern, text, alphabet + 1, true);
  if (style <= 3) return number_problem(pattern, text, static_cast<Metric>(style));
  if (style == 4) return label_problem(pattern, text);
  return label_problem(pattern, text, pick_cost_table(alphabet, 1, pick(0, 3) == 0 ? 400 : 3));
}

inline Values alternating(std::int64_t length) {
  Values values(length);
  for (std::int64_t at = 0; at < length; ++at) values[at] = static_cast<double>(at % 2);
  return values;
}

}  // namespace testing
}  // namespace timewarp
