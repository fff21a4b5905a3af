#include "core/eddc/plain/by_columns.hpp"
#include "core/eddc/plain/lookup_product.hpp"
#include "core/edit/edit_distance.hpp"
#include "support/reference_eddc.hpp"

namespace timewarp::testing {
namespace {

double plain_edit_distance(const EditCostTable& table, const Series& source, const Series& target) {
  EditCosts costs(table);
  return edit_distance(costs, source, target);
}

TEST(Eddc, EveryMethodFindsTheShortestPathAmongStrings) {
  std::map<EddcMethod, int> tried;
  for_all(400, [&] {
    const auto alphabet = static_cast<int>(pick(1, 4));
    const PlainCosts costs = pick_edit_costs(alphabet, pick_style());
    const int longest = alphabet == 4 ? 3 : 4;
    const Values a = pick_symbols(pick(0, longest), alphabet, 2);
    const Values b = pick_symbols(pick(0, longest), alphabet, 2);
    const OwnedSeries source = letters(a);
    const OwnedSeries target = letters(b);
    const double expected = search_distance(costs, a, b);
    for (const EddcMethod method : methods_for(costs.table, source.view(), target.view())) {
      ASSERT_TRUE(close_to(eddc_by(method, costs.table, source.view(), target.view()), expected))
          << "method " << static_cast<int>(method);
      ++tried[method];
    }
    ASSERT_TRUE(close_to(plain_edit_distance(costs.table, source.view(), target.view()),
                         search_distance(costs, a, b, false)));
  });
  EXPECT_GT(tried[EddcMethod::runs], 50);
  EXPECT_GT(tried[EddcMethod::discrete], 50);
}

TEST(Eddc, MethodsAgreeOnLongerStrings) {
  for_all(24, [] {
    const auto alphabet = static_cast<int>(pick_flag() ? pick(2, 4) : pick(5, 11));
    const PlainCosts costs = pick_edit_costs(alphabet, pick_style());
    const auto longest_run = static_cast<int>(pick(1, 4));
    const OwnedSeries source = letters(pick_symbols(pick(0, 45), alphabet, longest_run));
    const OwnedSeries target = letters(pick_symbols(pick(0, 45), alphabet, longest_run));
    const double expected = eddc_by(EddcMethod::basic, costs.table, source.view(), target.view());
    for (const EddcMethod method : methods_for(costs.table, source.view(), target.view())) {
      const double found = eddc_by(method, costs.table, source.view(), target.view());
      ASSERT_TRUE(close_to(found, expected)) << "method " << static_cast<int>(method);
      if (method == EddcMethod::basic || method == EddcMethod::discrete) continue;
      on_each_target(
          [&] { ASSERT_EQ(eddc_by(method, costs.table, source.view(), target.view()), found); });
    }
  });
}

TEST(Eddc, RunsAgreesWithMatrixInEveryLaneWidth) {
  for_all(30, [] {
    const auto alphabet = static_cast<int>(pick(2, 10));
    EditCostTable table = pick_edit_costs(alphabet, CostStyle::repeat_map).table;
    table.ins.fallback += std::array{0.0, 1e5, std::sqrt(2.0)}[pick(0, 2)];
    const OwnedSeries source = letters(pick_symbols(pick(1, 90), alphabet, int(pick(1, 12))));
    const OwnedSeries target = letters(pick_symbols(pick(1, 90), alphabet, int(pick(1, 12))));
    const double expected = eddc_by(EddcMethod::matrix, table, source.view(), target.view());
    on_each_target([&] {
      ASSERT_TRUE(
          close_to(eddc_by(EddcMethod::runs, table, source.view(), target.view()), expected));
    });
  });
}

TEST(Eddc, ProductsLargerThanOneCacheBlockAreRight) {
  const OwnedSeries source = fixed_letters(290, 3, 9, 1);
  const OwnedSeries target = fixed_letters(280, 3, 4, 2);
  EXPECT_EQ(eddc_by(EddcMethod::matrix, repeat_map_costs(), source.view(), target.view()),
            eddc_by(EddcMethod::runs, repeat_map_costs(), source.view(), target.view()));
}

TEST(Eddc, LanesWidenBeforeTheyOverflow) {
  const OwnedSeries empty;
  for (const double insertion : {32'761.0, 32'766.0, 65'535.0, 0x1p31 - 2, 0x1p32, 0x1p52}) {
    EditCostTable table;
    table.ins.fallback = insertion;
    for (const EddcMethod method : methods_for(table, empty.view(), parsed("aab").view())) {
      EXPECT_EQ(eddc_by(method, table, empty.view(), parsed("aab").view()), insertion + 3);
    }
  }
}

TEST(Eddc, OverflowIsAnError) {
  EditCostTable table = repeat_map_costs(8e306);
  const OwnedSeries source = parsed("abababababab");
  const OwnedSeries target = parsed("cdcdcdcdcdcd");
  for (const EddcMethod method : methods_for(table, source.view(), target.view())) {
    EXPECT_EQ(error_of([&] { eddc_by(method, table, source.view(), target.view()); }),
              ErrorCode::out_of_range);
    EXPECT_EQ(eddc_by(method, table, source.view(), source.view()), 0);
  }
}

TEST(Eddc, OneCacheServesAnyPartners) {
  for_all(25, [] {
    const PlainCosts plain = pick_edit_costs(10, pick_style());
    std::array<OwnedSeries, 4> maps;
    for (OwnedSeries& map : maps) {
      map = letters(pick_symbols(pick(0, 12), static_cast<int>(pick(1, 10)), 3));
    }
    EditCosts costs(plain.table);
    FirstStageCache cache;
    for (const OwnedSeries& a : maps) {
      for (const OwnedSeries& b : maps) {
        for (const EddcMethod method : {EddcMethod::automatic, EddcMethod::matrix}) {
          ASSERT_EQ(eddc_distance(costs, cache, a.view(), b.view(), method),
                    eddc_by(method, plain.table, a.view(), b.view()));
        }
      }
    }
  });
}

TEST(Eddc, AConstantsFirstStageIsComputedOnce) {
  const OwnedSeries constant = fixed_letters(200, 4, 1, 1);
  EditCosts costs(repeat_map_costs());
  FirstStageCache cache;
  const auto work_against = [&](const char* text) {
    return work_of([&] { eddc_distance(costs, cache, constant.view(), parsed(text).view()); });
  };
  const double first = work_against("abx");
  EXPECT_LT(work_against("cyz"), first / 2);
  EXPECT_LT(work_against("wab"), first / 2);
}

TEST(Eddc, TheCacheStaysWithinTheMemoryLimit) {
  MemoryAccount account{.limit = 300'000};
  const MemoryScope scope(account);
  EditCosts costs(repeat_map_costs());
  FirstStageCache cache;
  const OwnedSeries constant = fixed_letters(30, 4, 1, 0);
  for (unsigned seed = 1; seed < 60; ++seed) {
    EXPECT_GT(eddc_distance(costs, cache, constant.view(), fixed_letters(30, 4, 1, seed).view()),
              0);
  }
}

double work_at(EddcMethod method, const EditCostTable& table, std::int64_t length, int run) {
  const OwnedSeries source = fixed_letters(length, 2, run, 1);
  const OwnedSeries target = fixed_letters(length, 3, run, 2);
  return work_of([&] { eddc_by(method, table, source.view(), target.view()); });
}

TEST(Eddc, WorkGrowsAsStated) {
  const EditCostTable table = repeat_map_costs();
  const auto growth = [](EddcMethod method, const EditCostTable& costs, int length, int run,
                         int longer_run) {
    return work_at(method, costs, 2 * length, longer_run) / work_at(method, costs, length, run);
  };
  EXPECT_NEAR(growth(EddcMethod::basic, table, 40, 1, 1), 7.5, 0.6);
  EXPECT_NEAR(growth(EddcMethod::matrix, table, 127, 1, 1), 7, 1.1);
  // With as many runs, twice the length costs at most the m n of the cells.
  EXPECT_LT(growth(EddcMethod::runs, table, 200, 10, 20), 4);
  EXPECT_LT(growth(EddcMethod::automatic, table, 200, 10, 20), 4);
  // Copies that save nothing take the quadratic route.
  EditCostTable no_copies = table;
  no_copies.dup.fallback = no_copies.cont.fallback = 20;
  EXPECT_LT(growth(EddcMethod::automatic, no_copies, 400, 1, 1), 4.1);
}

TEST(Eddc, RunsWorkAtOneLengthIsQuadraticInTheRuns) {
  const auto work = [](EddcMethod method, int run) {
    return work_at(method, repeat_map_costs(), 800, run);
  };
  // The products take n N^2 terms for N runs, beside the n^2 cells that any N takes.
  const double cells = work(EddcMethod::runs, 400);
  const double growth = (work(EddcMethod::runs, 2) - cells) / (work(EddcMethod::runs, 4) - cells);
  EXPECT_NEAR(growth, 4, 1);
  EXPECT_LT(work(EddcMethod::runs, 16), work(EddcMethod::matrix, 16) / 8);
}

TEST(Eddc, RunsNeedsMemoryOnlyForLengthTimesRuns) {
  const auto peak = [](std::int64_t length, int run) {
    const OwnedSeries source = fixed_letters(length, 4, run, 1);
    const OwnedSeries target = fixed_letters(length, 4, run, 2);
    return static_cast<double>(peak_memory_of(
        [&] { eddc_by(EddcMethod::runs, repeat_map_costs(), source.view(), target.view()); }));
  };
  EXPECT_LT(peak(1200, 80) / peak(300, 20), 4.1);
}

TEST(Eddc, Length2000FitsAGigabyteWhateverTheCosts) {
  // The worst case: float8 lanes, additions that help, and letters that only one side has.
  EditCostTable table = repeat_map_costs(std::sqrt(2.0));
  table.ins.fallback = table.del.fallback = 3;
  const OwnedSeries source = parsed("[b*1994,c,d,e,f,g,h]");
  const OwnedSeries target = parsed("[a*1994,c,d,e,f,g,h]");
  MemoryAccount account{.limit = std::int64_t{1} << 30};
  const MemoryScope scope(account);
  // Method matrix checks its whole need first, so it is enough to see it start.
  set_poll_callback([] { throw std::logic_error("started"); }, 100'000);
  EXPECT_THROW(eddc_by(EddcMethod::automatic, table, source.view(), target.view()),
               std::logic_error);
  set_poll_callback(nullptr);
}

TEST(Eddc, TheStatedNeedIsTheRealOne) {
  const OwnedSeries source = fixed_letters(60, 8, 2, 1);
  const OwnedSeries target = fixed_letters(50, 10, 2, 2);
  for (const EddcMethod method : methods_for(repeat_map_costs(), source.view(), target.view())) {
    const auto call = [&] { eddc_by(method, repeat_map_costs(), source.view(), target.view()); };
    const std::int64_t peak = peak_memory_of(call);
    MemoryAccount enough{.limit = peak * 11 / 10};
    MemoryAccount too_little{.limit = peak * 9 / 10};
    for (MemoryAccount* account : {&enough, &too_little}) {
      const MemoryScope scope(*account);
      EXPECT_EQ(error_of(call).has_value(), account == &too_little);
    }
    EXPECT_LT(too_little.peak, peak / 10);
  }
}

TEST(Eddc, LookUpsReplaceTerms) {
  EXPECT_LT(work_at(EddcMethod::discrete, {}, 130, 1), work_at(EddcMethod::basic, {}, 130, 1) / 2);
  EXPECT_EQ(PieceShapes::piece_length_for(1, 130, 130), 3);
  EXPECT_EQ(PieceShapes::piece_length_for(1, 4000, 4000), 5);
  EXPECT_EQ(PieceShapes::piece_length_for(1e9, 4000, 4000), 1);
}

TEST(Eddc, TheLookUpProductEqualsThePlainOne) {
  for_all(60, [] {
    const auto step = static_cast<int>(pick(0, 2));
    const PieceShapes shapes(step, static_cast<int>(pick(1, 5 - step)));
    const std::int64_t size = pick(1, 20);
    PlainMatrix matrix(size, size);
    Values column(size);
    for (std::int64_t i = 0; i < size; ++i) {
      const auto below = [&](double above) {
        return above + static_cast<double>(pick(-step, step));
      };
      column[i] = i < 2 ? static_cast<double>(pick(0, 50)) : below(column[i - 1]);
      for (std::int64_t h = 0; h < size; ++h) {
        matrix[i][h] = i < 2 ? static_cast<double>(pick(0, 9)) : below(matrix[i - 1][h]);
      }
    }
    const auto part = static_cast<RowPart>(pick(0, 2));
    LookupProduct looked_up(shapes, matrix, part);
    PlainProduct plain({}, matrix, part);
    for (std::int64_t length = 1; length <= size; ++length) {
      looked_up.start(column.data(), length, size);
      plain.start(column.data(), length, size);
      for (std::int64_t i = length - 1; i >= 0; --i) ASSERT_EQ(looked_up.at(i), plain.at(i));
    }
  });
}

TEST(Eddc, LongRunsAreAnsweredOrRefusedAtOnce) {
  MemoryAccount account{.limit = std::int64_t{1} << 30};
  const MemoryScope scope(account);
  const EditCostTable table = repeat_map_costs();
  const OwnedSeries huge = parsed("[a*1000000000,b]");
  const OwnedSeries other = parsed("[b*1099511627775,a]");
  const OwnedSeries small = parsed("aab");
  const double work = work_of([&] {
    EXPECT_EQ(eddc_by(EddcMethod::automatic, table, huge.view(), small.view()), 999'999'998);
    EXPECT_EQ(eddc_by(EddcMethod::automatic, table, Series(), huge.view()), 1'000'000'025);
    EXPECT_EQ(plain_edit_distance(table, parsed("c").view(), huge.view()), 20'000'000'005);
    EXPECT_EQ(error_of([&] { plain_edit_distance({}, huge.view(), other.view()); }),
              ErrorCode::past_limit);
    for (const EddcMethod method : methods_for(table, huge.view(), other.view())) {
      EXPECT_EQ(error_of([&] { eddc_by(method, table, huge.view(), other.view()); }),
                ErrorCode::past_limit);
    }
  });
  EXPECT_LT(work, 1e5);
  EXPECT_LT(account.peak, 1 << 20);
}

TEST(Eddc, SurvivesFaults) {
  const OwnedSeries source = parsed("aabcccabba");
  const OwnedSeries target = parsed("bbaddacbb");
  EditCostTable table = repeat_map_costs();
  table.dup.entries.push_back({table.names.emplace_back("a"), 2});
  for (const EddcMethod method : methods_for(table, source.view(), target.view())) {
    survives_faults([&] { return eddc_by(method, table, source.view(), target.view()); });
  }
  survives_faults([&] { return plain_edit_distance(table, source.view(), target.view()); });
  survives_faults([&] { return plain_edit_distance({}, source.view(), target.view()); });
}

TEST(Eddc, AFailedCallLeavesTheCacheUsable) {
  const OwnedSeries source = parsed("aabcccabba");
  const OwnedSeries target = parsed("bbaddacbb");
  const double expected =
      eddc_by(EddcMethod::basic, repeat_map_costs(), source.view(), target.view());
  bool failed = true;
  for (std::int64_t allowed = 0; failed; ++allowed) {
    EditCosts costs(repeat_map_costs());
    FirstStageCache cache;
    try {
      MemoryAccount account{.allocations_left = allowed};
      const MemoryScope scope(account);
      eddc_distance(costs, cache, source.view(), target.view());
      failed = false;
    } catch (const std::bad_alloc&) {
      ASSERT_EQ(eddc_distance(costs, cache, source.view(), target.view()), expected);
    }
  }
}

TEST(DiscreteEddc, TakesALetterOnEitherStringInAnyOrder) {
  for_all(30, [] {
    const PlainCosts plain = pick_edit_costs(3, pick_style());
    const OwnedSeries all = letters({0, 1, 2});
    const auto methods = methods_for(plain.table, all.view(), all.view());
    if (std::count(methods.begin(), methods.end(), EddcMethod::discrete) == 0) return;
    EditCosts costs(plain.table);
    const Alphabet alphabet(costs, all.view(), all.view());
    DiscreteEddc online(alphabet);
    std::array<LetterRuns, 2> strings;
    for (const double symbol : pick_symbols(36, 3, 3)) {
      const auto side = static_cast<int>(pick(0, 1));
      const Letter letter = alphabet.find(all.view(), symbol).value();
      online.append(static_cast<Side>(side), letter);
      strings[side].push_back({letter, 1});
      ASSERT_EQ(online.sum(), basic_sum(alphabet, strings[0], strings[1]));
    }
  });
}

TEST(DiscreteEddc, ALetterTakesAtMostQuadraticWorkOnEitherString) {
  EditCosts costs;
  const OwnedSeries all = letters({0, 1});
  const Alphabet alphabet(costs, all.view(), all.view());
  const auto work_a_letter = [&](std::int64_t length, Side side) {
    DiscreteEddc online(alphabet, {length + 24, length + 24});
    const auto append = [&](Side to, std::int64_t count) {
      for (std::int64_t at = 0; at < count; ++at) online.append(to, at * at / 7 % 2);
    };
    for (std::int64_t round = 0; round < length / 10; ++round) {
      append(Side::source, 10);
      append(Side::target, 10);
    }
    return work_of([&] { append(side, 24); }) / 24;
  };
  for (const Side side : {Side::source, Side::target}) {
    const double work = work_a_letter(160, side);
    EXPECT_LT(work, 4.2 * work_a_letter(80, side));
    // Term by term, the products of two letters take 5 n^2.
    EXPECT_LT(work, 5 * 160 * 160);
  }
}

}  // namespace
}  // namespace timewarp::testing
