#include "core/search/live_rows.hpp"

#include <algorithm>

#include "core/costs/step_times.hpp"

namespace timewarp {
namespace {

constexpr int kStretchRuns = 48;

// Takes the live cells of a column, from the top down, through one run of the text.
void cross_coarsely(const Pattern& pattern, Run run, double limit, Vector<double>& column) {
  const auto width = static_cast<double>(run.length);
  double above = 0;
  double corner = 0;
  for (std::size_t row = 0; row < pattern.runs().size(); ++row, tick(4)) {
    if (row == column.size()) {
      if (std::min(above, corner) > limit) break;
      column.push_back(kInfinity);
    }
    const auto height = static_cast<double>(pattern.runs()[row].length);
    const double cost = pattern.cost()(pattern.runs()[row].value, run.value);
    const double left = column[row];
    above = std::min(
        {corner + cost * std::max(height, width), above + cost * height, left + cost * width});
    column[row] = above;
    corner = left;
  }
  while (!column.empty() && column.back() > limit) column.pop_back();
}

double live_runs_from(const Pattern& pattern, Text& text, std::int64_t position, double limit) {
  TextReader reader(text, {position, text.series().length()});
  Vector<double> column;
  std::int64_t halfway = 0;
  std::int64_t total = 0;
  int columns = 0;
  for (std::optional<Run> run; columns < kStretchRuns && (run = reader.next_run());) {
    cross_coarsely(pattern, *run, limit, column);
    total += std::ssize(column);
    if (++columns == kStretchRuns / 2) halfway = std::ssize(column);
  }
  // Where the text repeats the pattern's period, the live part grows by a row in each column.
  const bool still_grows =
      columns == kStretchRuns && std::ssize(column) - halfway >= kStretchRuns / 3;
  return still_grows ? static_cast<double>(pattern.run_count())
                     : static_cast<double>(total) / columns;
}

}  // namespace

double sample_live_runs(const Pattern& pattern, Text& text, double limit, int stretches) {
  double total = 0;
  for (int stretch = 0; stretch < stretches; ++stretch) {
    const std::int64_t position = text.series().length() * (2 * stretch + 1) / (2 * stretches);
    total += live_runs_from(pattern, text, position, limit);
  }
  return total / stretches;
}

double time_of_a_stretch(double live_runs) {
  return kStretchRuns * (step_time::kReadRun + step_time::kCoarseCell * live_runs);
}

}  // namespace timewarp
