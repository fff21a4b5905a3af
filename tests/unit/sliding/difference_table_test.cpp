#include "core/sliding/difference_table.hpp"

#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

constexpr CellCost kSquared{CellCost::Rule::squared};

Runs runs_in(const Values& values) {
  Runs runs;
  for (const double value : values) {
    if (runs.empty() || runs.back().value != value) runs.push_back({value, 0});
    ++runs.back().length;
  }
  return runs;
}

// A table beside the plain series that it should describe.
struct EditedTable {
  EditedTable(const Values& rows, const Values& columns, double largest = 1e6)
      : a(rows), table(kSquared, runs_in(rows), {largest, 100'000}) {
    replace(0, 0, columns);
  }

  void replace(std::int64_t start, std::int64_t count, const Values& values) {
    table.replace(start, count, runs_in(values));
    b.erase(b.begin() + start, b.begin() + start + count);
    b.insert(b.begin() + start, values.begin(), values.end());
  }

  [[nodiscard]] Table plain() const { return reference_table(a, b, kSquared); }

  Values a;
  Values b;
  DifferenceTable table;
};

// The paper's count: cells on box borders whose differences are not those of the cell they were.
double changed_border_cells(const EditedTable& edited, const Table& before, std::int64_t start,
                            std::int64_t inserted) {
  const Table after = edited.plain();
  const std::int64_t shift = std::ssize(before[0]) - std::ssize(after[0]);
  const auto on_border = [](const Values& values, std::int64_t at) {
    return at == 1 || at == std::ssize(values) || values[at - 2] != values[at - 1] ||
           values[at - 1] != values[at];
  };
  const auto differences = [](const Table& table, std::int64_t i, std::int64_t j) {
    return std::pair(i == 1 ? 0 : table[i][j] - table[i - 1][j],
                     j == 1 ? 0 : table[i][j] - table[i][j - 1]);
  };
  double changed = 0;
  for (std::int64_t i = 1; i <= std::ssize(edited.a); ++i) {
    for (std::int64_t j = start + 1; j <= std::ssize(edited.b); ++j) {
      if (!on_border(edited.a, i) && !on_border(edited.b, j)) continue;
      if (j <= start + inserted || differences(after, i, j) != differences(before, i, j + shift)) {
        ++changed;
      }
    }
  }
  return changed;
}

// Makes the edit, checks its result and its work, and returns the changed cells.
double expect_edit_within_bound(EditedTable& edited, std::int64_t start, std::int64_t count,
                                const Values& values) {
  const Table before = edited.plain();
  const double work = work_of([&] { edited.replace(start, count, values); });
  const double changed = changed_border_cells(edited, before, start, std::ssize(values));
  const auto lengths = static_cast<double>(edited.a.size() + edited.b.size());
  EXPECT_EQ(edited.table.sum(), edited.plain().back().back());
  EXPECT_LE(work, 10 * lengths + 3 * changed);
  return changed;
}

Values staircase(int runs, int run_length, double first, double step) {
  Values values;
  for (int run = 0; run < runs; ++run) values.insert(values.end(), run_length, first + run * step);
  return values;
}

TEST(DifferenceTable, FollowsAnyEditExactly) {
  for_all(150, [] {
    const auto alphabet = static_cast<int>(pick(1, 5));
    const auto run = [] { return static_cast<int>(pick(1, 8)); };
    EditedTable edited(pick_symbols(pick(1, 30), alphabet, run()),
                       pick_symbols(pick(0, 30), alphabet, run()));
    for (int edit = 0; edit < 20; ++edit) {
      const std::int64_t start = pick(0, std::ssize(edited.b));
      const std::int64_t most = pick_flag() ? 1 : 9;
      const std::int64_t count = pick(0, std::min(most, std::ssize(edited.b) - start));
      edited.replace(start, count, pick_symbols(pick(0, most), alphabet, run()));
      ASSERT_EQ(edited.table.columns(), std::ssize(edited.b));
      if (edited.b.empty()) continue;
      ASSERT_EQ(edited.table.sum(), edited.plain().back().back());
    }
  });
}

TEST(DifferenceTable, FractionsDoNotDriftAndComeBackToZero) {
  for_all(12, [] {
    const Values reference = pick_walk(40);
    EditedTable edited(reference, reference, 1e4);
    for (int edit = 0; edit < 30; ++edit) {
      const std::int64_t at = pick(0, 39);
      edited.replace(at, 1, {reference[at] + pick_real(1, 3)});
      const std::optional<double> sum = edited.table.sum();
      ASSERT_EQ(sum, EditedTable(reference, edited.b, 1e4).table.sum());
      if (sum) {
        ASSERT_TRUE(close_to(*sum, edited.plain().back().back()));
      }
    }
    for (std::int64_t at = 0; at < 40; ++at) edited.replace(at, 1, {reference[at]});
    EXPECT_EQ(edited.table.sum(), 0);
  });
}

TEST(DifferenceTable, DoesNotVouchForSumsBelowItsPrecision) {
  EXPECT_EQ(EditedTable({1, 2}, {1, 2 + 1e-9}).table.sum(), std::nullopt);
  EXPECT_EQ(EditedTable({0}, {3e7 + 1}, 1e16).table.sum(), std::nullopt);
}

TEST(DifferenceTable, WorkIsLengthsPlusChangedCellsOnRandomStrings) {
  for_all(20, [] {
    const auto run = [] { return pick_flag() ? 1 : static_cast<int>(pick(2, 100)); };
    EditedTable edited(pick_symbols(200, 26, run()), pick_symbols(200, 26, run()));
    // One element or one run is inserted, deleted or replaced.
    const std::int64_t most = pick_flag() ? 1 : 30;
    const Values inserted(pick(0, most), static_cast<double>(pick(0, 25)));
    expect_edit_within_bound(edited, pick(0, 170), pick(inserted.empty() ? 1 : 0, most), inserted);
  });
}

TEST(DifferenceTable, EditInsideALongRunDoesNotVisitTheRun) {
  EditedTable edited(staircase(300, 1, 0, 1), Values(300, -1));
  EXPECT_LT(expect_edit_within_bound(edited, 299, 1, {}), 600);
  EXPECT_LT(expect_edit_within_bound(edited, 299, 0, {-1}), 600);
}

TEST(DifferenceTable, WorstCaseChangesMostBordersAndNoMore) {
  // A falling staircase above a rising one, whose first element is deleted.
  for (const int runs : {10, 20, 40}) {
    EditedTable edited(staircase(runs, 8, 100, -1), staircase(runs, 8, 0, 1));
    const double borders = 2.0 * runs * runs * 8;
    const double changed = expect_edit_within_bound(edited, 0, 1, {});
    EXPECT_GE(changed, borders / 3);
    EXPECT_LE(changed, 2 * borders);
  }
}

TEST(DifferenceTable, MemoryFollowsTheBorders) {
  for (const auto& [runs, run_length] : {std::pair(200, 1), {100, 2}, {10, 300}, {10, 3000}}) {
    const Runs steps = runs_in(staircase(runs, run_length, 0, 1));
    const std::int64_t length = runs * run_length;
    const auto peak = static_cast<double>(peak_memory_of([&, length] {
      DifferenceTable(kSquared, steps, {1e6, length}).replace(0, 0, steps);
    }));
    EXPECT_LE(peak, DifferenceTable::bytes_for(length, runs, length, runs));
    EXPECT_LE(peak, 32.0 * 2 * length * runs);
  }
}

TEST(DifferenceTable, SurvivesFaults) {
  survives_faults([] {
    EditedTable edited(staircase(4, 3, 0, 1), staircase(3, 4, 3, -1));
    edited.replace(5, 1, {7});
    edited.replace(5, 1, {});
    return edited.table.sum().value();
  });
}

}  // namespace
}  // namespace timewarp::testing
