#include "core/dtw/frontier/frontier.hpp"
#include "core/costs/symbols.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

// Cells `start` to `start + count - 1`; infinite where no piece covers them.
Values cells_of(std::span<const Piece> pieces, std::int64_t start, std::int64_t count) {
  Values cells(count, kInfinity);
  for (const Piece& piece : pieces) {
    for (std::int64_t offset = 0; offset < piece.length; ++offset) {
      cells.at(piece.start + offset - start) = piece.at(offset);
    }
  }
  return cells;
}

// The second series' runs, some of them cut in two.
Runs pick_cuts(const Vector<Run>& runs) {
  Runs cut;
  for (const Run& run : runs) {
    const std::int64_t head = pick(0, 3) == 0 ? pick(1, run.length) : run.length;
    cut.push_back({run.value, head});
    if (head < run.length) cut.push_back({run.value, run.length - head});
  }
  return cut;
}

struct FrontierCase {
  Problem problem = pick_problem(12, 12, pick_flag() ? 3 : 14);
  Scoring scoring = problem.scoring();
  Vector<Run> rows = symbol_runs(scoring, problem.stored_a.view());
  Runs columns = pick_cuts(symbol_runs(scoring, problem.stored_b.view()));
  std::int64_t m = std::ssize(problem.a);
  std::int64_t n = std::ssize(problem.b);
  bool free_start = pick_flag();
  // With none, nearly every column is taken by the trees; with one, they take turns with the lists.
  std::int64_t flat_pieces = std::array{0, 1, 64}[pick(0, 2)];

  [[nodiscard]] Frontier frontier(double limit = kInfinity, Band band = {}) const {
    return {scoring.cell(), rows, {free_start, limit, band, std::nullopt, flat_pieces}};
  }
};

void expect_table(Frontier& frontier, Run run, const Table& table) {
  const std::int64_t m = std::ssize(table) - 1;
  const std::int64_t j = frontier.columns();
  frontier.advance(run);
  const Values bottom = cells_of(frontier.bottom_row(), j, run.length);
  for (std::int64_t k = 0; k < run.length; ++k) {
    ASSERT_TRUE(close_to(bottom[k], table[m][j + k + 1]));
  }
  ASSERT_TRUE(close_to(frontier.last_cell(), table[m][j + run.length]));
  // Reading the column turns trees back into lists, so it is not done every time.
  if (pick(0, 3) > 0) return;
  const Values column = cells_of(frontier.last_column(), 0, m);
  for (std::int64_t i = 0; i < m; ++i) {
    ASSERT_TRUE(close_to(column[i], table[i + 1][j + run.length]));
  }
}

TEST(Frontier, GivesTheLastRowAndColumnOfTheTable) {
  for_all(400, [] {
    const FrontierCase c;
    const auto band = c.free_start ? std::nullopt : pick_band(20);
    const Table table =
        reference_table(c.problem.a, c.problem.b, c.problem.cost(), band, c.free_start);
    Frontier frontier = c.frontier(kInfinity, band ? Band::around(c.m, c.n, band) : Band());
    for (const auto& run : c.columns) expect_table(frontier, run, table);
  });
}

TEST(Frontier, ResumesFromItsLastColumnOrFromSingleCells) {
  for_all(200, [] {
    const FrontierCase c;
    const Table table =
        reference_table(c.problem.a, c.problem.b, c.problem.cost(), std::nullopt, c.free_start);
    Vector<Piece> stored;
    std::int64_t j = 0;
    for (const auto& run : c.columns) {
      if (j > 0 && pick(0, 3) == 0) {
        stored.clear();
        for (std::int64_t i = 0; i < c.m; ++i) stored.push_back({i, 1, table[i + 1][j], 0});
      }
      Frontier frontier = c.frontier();
      frontier.resume(j, stored);
      expect_table(frontier, run, table);
      stored = frontier.last_column();
      j += run.length;
    }
  });
}

TEST(Frontier, ALimitOnlyRemovesTheCellsAboveIt) {
  for_all(300, [] {
    const FrontierCase c;
    Frontier probe = c.frontier();
    for (std::int64_t k = 0, count = pick(1, std::ssize(c.columns)); k < count; ++k) {
      probe.advance(c.columns[k]);
    }
    const double limit = cells_of(probe.last_column(), 0, c.m)[pick(0, c.m - 1)];
    const auto within = [&](Values cells) {
      for (double& cell : cells) cell = cell <= limit ? cell : kInfinity;
      return cells;
    };
    Frontier whole = c.frontier();
    Frontier limited = c.frontier(limit);
    for (const auto& run : c.columns) {
      const std::int64_t j = whole.columns();
      whole.advance(run);
      limited.advance(run);
      ASSERT_EQ(cells_of(limited.bottom_row(), j, run.length),
                within(cells_of(whole.bottom_row(), j, run.length)));
      if (pick(0, 3) > 0) continue;
      ASSERT_EQ(cells_of(limited.last_column(), 0, c.m),
                within(cells_of(whole.last_column(), 0, c.m)));
    }
  });
}

TEST(Frontier, TakesAnyValuesAsAColumn) {
  for_all(80, [] {
    const FrontierCase c;
    Vector<Piece> garbage;
    for (std::int64_t row = 0; row < c.m; row += garbage.back().length + pick(0, 9) / 9) {
      const double scale = std::array{1.0, 1e-300, 1e307}[std::max<std::int64_t>(pick(-40, 2), 0)];
      garbage.push_back({row, pick(1, std::min<std::int64_t>(4, c.m - row)),
                         scale * static_cast<double>(pick(0, 9)), scale * pick_real(0, 9)});
    }
    Frontier frontier = c.frontier();
    frontier.resume(pick(1, 50), garbage);
    for (const auto& run : c.columns) frontier.advance(run);
    for (const Piece& piece : frontier.last_column()) {
      ASSERT_TRUE(piece.first >= 0 && piece.slope >= 0 && std::isfinite(piece.last()));
    }
  });
}

// Lengths and values sweep the sums across the top of 64 and 128 bits, where the sanitizer would
// catch an overflow.
TEST(Frontier, TreesAndListsGiveTheSameBitsOnLongRuns) {
  for_all(250, [] {
    std::mt19937_64 random(pick(0, 1000000));
    const std::int64_t length_bits = pick(8, 35);
    const std::int64_t value_bits = ((pick_flag() ? 52 : 116) - length_bits) / 2 + pick(-2, 2);
    const bool extremes = pick_flag();
    const auto draw_runs = [&] {
      Runs runs(pick(1, 16));
      for (auto& [value, length] : runs) {
        const std::uint64_t top = std::uint64_t{1} << std::min<std::int64_t>(value_bits, 52);
        value = static_cast<double>(extremes ? random() % 2 * (top - 9) + random() % 9
                                             : random() % top);
        length = 1 + static_cast<std::int64_t>(random() >> (64 - length_bits + random() % 2 * 7));
      }
      return runs;
    };
    const Runs rows = draw_runs();
    const bool free_start = pick_flag();
    Frontier lists({}, rows, {.free_start = free_start, .flat_pieces = 1000});
    Frontier trees({}, rows, {.free_start = free_start, .flat_pieces = 0});
    for (const auto& run : draw_runs()) {
      lists.advance(run);
      trees.advance(run);
      ASSERT_TRUE(std::ranges::equal(lists.bottom_row(), trees.bottom_row()));
    }
    ASSERT_TRUE(lists.last_column() == trees.last_column());
  });
}

TEST(Frontier, MemoryDoesNotGrowWithTheText) {
  const auto peak = [](int text_runs) {
    Runs pattern;
    for (int run = 0; run < 20; ++run) pattern.push_back({run * 7 % 10 * 1.0, 1000000000 + run});
    return peak_memory_of([&] {
      Frontier frontier({}, pattern, {.free_start = true});
      for (int run = 0; run < text_runs; ++run) {
        frontier.advance({run * 3 % 11 * 1.0, 1000000 * (1 + run * 37 % 100)});
        EXPECT_FALSE(frontier.bottom_row().empty());
      }
    });
  };
  EXPECT_LE(peak(4000), 2 * peak(400));
}

TEST(Frontier, TreesSurviveFaults) {
  const Runs rows{{1, 9}, {4, 3}, {0.5, 12}, {3, 5}};
  survives_faults([&] {
    Frontier frontier({}, rows, {.flat_pieces = 0});
    for (const auto& run : Runs{{2, 7}, {0.1, 4}, {1e100, 1}, {3, 15}}) frontier.advance(run);
    return frontier.last_column().back().last();
  });
}

TEST(Frontier, RefusesAColumnThatCannotBeItsOwn) {
  const Runs rows{{1, 4}, {2, 4}};
  for (const std::vector<Piece>& pieces :
       std::vector<std::vector<Piece>>{{{0, 9, 0, 0}},
                                       {{-1, 2, 0, 0}},
                                       {{0, 0, 0, 0}},
                                       {{0, 4, 0, 0}, {3, 2, 0, 0}},
                                       {{0, 4, -1, 0}},
                                       {{0, 4, 1, std::nan("")}}}) {
    EXPECT_EQ(error_of([&] { Frontier({}, rows).resume(5, pieces); }), ErrorCode::corrupt_value);
  }
}

TEST(Frontier, NearlyEqualLevelsCostNoMoreWorkThanEqualOnes) {
  for_all(20, [] {
    constexpr std::array kLevels{0.1, 60.3, 150.7, 900.2, 2000.1};
    Runs rows;
    Runs columns;
    for (Runs* runs : {&rows, &columns}) {
      for (int run = 0; run < 20; ++run) runs->push_back({kLevels[pick(0, 4)], pick(1, 6)});
    }
    Runs rounded = columns;
    for (auto& run : rounded) run.value = static_cast<float>(run.value);
    double sum = 0;
    const auto work = [&](const Runs& runs) {
      return work_of([&] {
        Frontier frontier({}, rows);
        for (const auto& run : runs) frontier.advance(run);
        sum = frontier.last_cell();
      });
    };
    const double usual = work(columns);
    // A step on the widest integers counts 16 times.
    EXPECT_LT(work(rounded), 3 * usual);
    const Table table =
        reference_table(expanded(from_runs(rows).view()), expanded(from_runs(rounded).view()),
                        [](double x, double y) { return (x - y) * (x - y); });
    EXPECT_TRUE(close_to(sum, table.back().back()));
  });
}

}  // namespace
}  // namespace timewarp::testing
