#include "core/dtw/dense/table_path.hpp"

#include <algorithm>

#include "core/costs/scoring.hpp"

namespace timewarp {
namespace {

KeptTable shape_of(const Series& a, const Series& b, std::optional<std::int64_t> band) {
  return {a.length(), b.length(), a.channels(), Band::around(a.length(), b.length(), band),
          nullptr,    nullptr,    nullptr};
}

void read_planes(const Series& series, bool reversed, Vector<double>& planes) {
  planes.resize(series.length() * series.channels() + KeptTable::kSlack);
  auto out = planes.begin();
  for (int channel = 0; channel < series.channels(); ++channel) {
    for (std::int64_t entry = 0; entry < series.entry_count(); ++entry) {
      out = std::fill_n(out, series.entry_length(entry),
                        series.number_of(series.entry_value(entry), channel));
    }
    if (reversed) std::reverse(out - series.length(), out);
    tick(series.length());
  }
}

}  // namespace

bool TablePath::suits(const Series& a, const Series& b, std::optional<std::int64_t> band) {
  constexpr std::int64_t kMostCells = std::int64_t{1} << 21;
  constexpr std::int64_t kLongestMeanRun = 64;
  const std::int64_t length = a.length() + b.length();
  return length * a.channels() <= kMostCells && shape_of(a, b, band).size() <= kMostCells &&
         length <= kLongestMeanRun * (a.run_count() + b.run_count());
}

double TablePath::align(const Series& a, const Series& b, std::optional<std::int64_t> band) {
  KeptTable table = shape_of(a, b, band);
  read_planes(a, /*reversed=*/false, row_planes_);
  read_planes(b, /*reversed=*/true, column_planes_);
  if (std::ssize(cells_) < table.size()) refill(cells_, table.size(), 0.0);
  table.row_planes = row_planes_.data();
  table.column_planes = column_planes_.data();
  table.cells = cells_.data();
  fill_kept_table(table);
  std::int64_t row = table.rows;
  std::int64_t sum = table.rows + table.columns;
  const double total = cells_[table.origin(sum) + row];
  require_finite_sum(total);

  steps_.clear();
  while (sum > 0) {
    steps_.push_back({row - 1, sum - row - 1, 0});
    const double diagonal = cells_[table.origin(sum - 2) + row - 1];
    const double* const before = &cells_[table.origin(sum - 1) + row - 1];
    const bool goes_diagonally = diagonal <= std::min(before[0], before[1]);
    row -= goes_diagonally || before[0] <= before[1] ? 1 : 0;
    sum -= goes_diagonally ? 2 : 1;
  }
  return total;
}

std::optional<PathStep> TablePath::next() {
  if (steps_.empty()) return std::nullopt;
  const PathStep step = steps_.back();
  steps_.pop_back();
  return step;
}

}  // namespace timewarp
