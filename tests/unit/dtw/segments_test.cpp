#include "core/dtw/segments.hpp"

#include "core/dtw/distance.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

using SegmentFields = std::tuple<std::int64_t, std::int64_t, std::int64_t, std::int64_t, double>;

std::vector<SegmentFields> segments_of(std::unique_ptr<Alignment> path, const Series& a,
                                       const Series& b) {
  Segments segments(std::move(path), a, b);
  std::vector<SegmentFields> all;
  while (const std::optional<Segment> s = segments.next()) {
    all.emplace_back(s->a_from, s->a_to, s->b_from, s->b_to, s->cost);
  }
  return all;
}

TEST(Segments, AreThePathGroupedByPairsOfRuns) {
  for_all(400, [] {
    const Problem problem = pick_problem(8, 8, pick_flag() ? 3 : 200);
    const Series a = problem.stored_a.view();
    const Series b = problem.stored_b.view();
    const Scoring scoring = problem.scoring();
    const std::optional<std::int64_t> band = pick_band(20);
    std::vector<SegmentFields> expected;
    const std::unique_ptr<Alignment> path = dtw_path(scoring, a, b, band);
    double cells = 0;
    while (const std::optional<PathStep> step = path->next()) {
      if (expected.empty() || problem.a[std::get<1>(expected.back())] != problem.a[step->i] ||
          problem.b[std::get<3>(expected.back())] != problem.b[step->j]) {
        expected.emplace_back(step->i, 0, step->j, 0, 0);
        cells = 0;
      }
      SegmentFields& last = expected.back();
      last = {std::get<0>(last), step->i, std::get<2>(last), step->j, ++cells * step->cost};
    }
    EXPECT_EQ(segments_of(dtw_path(scoring, a, b, band), a, b), expected);
  });
}

}  // namespace
}  // namespace timewarp::testing
