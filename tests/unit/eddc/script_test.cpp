#include "core/eddc/script.hpp"

#include "core/eddc/tiles/online.hpp"
#include "support/reference_eddc.hpp"

namespace timewarp::testing {
namespace {

// Applies one step, and gives what the user's table charges for it.
double apply_step(const PlainCosts& costs, const ScriptStep& step, int letter, Values& string) {
  if (step.op == EditOp::ins) {
    EXPECT_LE(step.position, std::ssize(string));
    string.insert(string.begin() + std::min(step.position, std::ssize(string)), letter);
    return costs.ins[letter];
  }
  const auto present = static_cast<int>(string.at(step.position));
  if (step.op == EditOp::mut) {
    EXPECT_NE(present, letter);
    string[step.position] = letter;
    return costs.mut[present][letter];
  }
  EXPECT_EQ(present, letter);
  if (step.op == EditOp::dup) {
    string.insert(string.begin() + step.position, letter);
    return costs.dup[letter];
  }
  if (step.op == EditOp::cont) {
    EXPECT_EQ(string.at(step.position + 1), letter);
  }
  string.erase(string.begin() + step.position);
  return step.op == EditOp::del ? costs.del[letter] : costs.cont[letter];
}

TEST(EddcScript, ReplaysToTheTargetAtTheStatedCost) {
  std::map<EditOp, int> seen;
  for_all(400, [&] {
    const auto alphabet = static_cast<int>(pick(1, 6));
    const PlainCosts plain = pick_edit_costs(alphabet, pick_style());
    const int longest = pick(0, 7) == 0 ? 30 : 7;
    Values string = pick_symbols(pick(0, longest), alphabet, 3);
    const Values wanted = pick_symbols(pick(0, longest), alphabet, 3);
    const OwnedSeries source = letters(string);
    const OwnedSeries target = letters(wanted);
    EditCosts costs(plain.table);
    const EditScript script = eddc_script(costs, source.view(), target.view());
    double total = 0;
    for (const ScriptStep& step : script.steps) {
      ASSERT_EQ(step.cost,
                apply_step(plain, step, script.alphabet.label(step.letter)[0] - 'a', string));
      total += step.cost;
      ++seen[step.op];
    }
    ASSERT_EQ(string, wanted);
    ASSERT_TRUE(
        close_to(total, eddc_by(EddcMethod::automatic, plain.table, source.view(), target.view())));
  });
  EXPECT_EQ(seen.size(), 5);
}

TEST(EddcScript, SurvivesFaults) {
  const OwnedSeries source = parsed("aabccab");
  const OwnedSeries target = parsed("bbaddacbb");
  EditCostTable detours = repeat_map_costs();
  detours.ins.entries.push_back({detours.names.emplace_back("z"), 1});
  for (const EditCostTable& table : {detours, EditCostTable()}) {
    survives_faults([&] {
      EditCosts costs(table);
      return static_cast<double>(eddc_script(costs, source.view(), target.view()).steps.size());
    });
  }
}

TEST(OnlineEddc, FollowsLettersAddedOnEitherSide) {
  for_all(30, [] {
    const auto alphabet = static_cast<int>(pick(1, 5));
    const PlainCosts plain = pick_edit_costs(alphabet, pick_style());
    EditCosts costs(plain.table);
    std::array strings{pick_symbols(pick(0, 9), alphabet, 3),
                       pick_symbols(pick(0, 9), alphabet, 3)};
    std::optional<OnlineEddc> online(std::in_place, costs, letters(strings[0]).view(),
                                     letters(strings[1]).view());
    for (int round = 0; round < 16; ++round) {
      const std::int64_t side = pick(0, 1);
      const Values more = pick_symbols(pick(0, 5) == 0 ? pick(0, 10) : 1, alphabet);
      strings[side].insert(strings[side].end(), more.begin(), more.end());
      const std::array series{letters(strings[0]), letters(strings[1])};
      const bool same_letters =
          Alphabet(costs, series[0].view(), series[1].view()).size() == online->alphabet().size();
      const bool was_empty = online->alphabet().kind() == Kind::empty;
      if (online->extend(static_cast<Side>(side), series[side].view())) {
        ASSERT_TRUE(same_letters);
      } else {
        ASSERT_TRUE(!same_letters || was_empty);
        online.emplace(costs, series[0].view(), series[1].view());
      }
      ASSERT_TRUE(close_to(online->distance(), eddc_by(EddcMethod::matrix, plain.table,
                                                       series[0].view(), series[1].view())));
    }
  });
}

TEST(OnlineEddc, ForgetsWhatIsTruncated) {
  for_all(20, [] {
    const PlainCosts plain = pick_edit_costs(3, pick_style());
    EditCosts costs(plain.table);
    std::array strings{Values{0, 1, 2}, pick_symbols(20, 3, 2)};
    OnlineEddc online(costs, letters(strings[0]).view(), letters(strings[1]).view());
    for (int round = 0; round < 8; ++round) {
      const std::int64_t side = pick(0, 1);
      strings[side].resize(pick(side == 0 ? 3 : 0, std::ssize(strings[side])));
      online.truncate(static_cast<Side>(side), std::ssize(strings[side]));
      for (const double letter : pick_symbols(pick(0, 14), 3)) strings[side].push_back(letter);
      const std::array series{letters(strings[0]), letters(strings[1])};
      ASSERT_TRUE(online.extend(static_cast<Side>(side), series[side].view()));
      ASSERT_TRUE(close_to(online.distance(), eddc_by(EddcMethod::matrix, plain.table,
                                                      series[0].view(), series[1].view())));
    }
  });
}

TEST(OnlineEddc, MovesToWiderLanes) {
  EditCostTable table = repeat_map_costs(500);
  table.del.fallback += 1;
  EditCosts costs(table);
  OnlineEddc online(costs, parsed("a").view(), parsed("a").view());
  for (int copies = 1; copies < 80; ++copies) {
    online.append(Side::target, std::array{LetterRun{0, 1}});
    ASSERT_EQ(online.distance(), 500 * copies);
  }
}

TEST(OnlineEddc, OneLetterTakesQuadraticWorkAndItsSizeIsKnown) {
  EditCosts costs(repeat_map_costs());
  for (const Side side : {Side::source, Side::target}) {
    const auto work_of_a_letter = [&](std::int64_t length) {
      const OwnedSeries source = fixed_letters(length, 4, 1, 1);
      const OwnedSeries target = fixed_letters(length, 4, 1, 2);
      MemoryAccount account;
      const MemoryScope scope(account);
      OnlineEddc online(costs, source.view(), target.view());
      const auto held = static_cast<double>(account.held);
      EXPECT_NEAR(static_cast<double>(online.bytes()), held, held / 50);
      EXPECT_NEAR(OnlineEddc::bytes_for(costs, source.view(), target.view()), held, held / 50);
      return work_of([&] { online.append(side, std::array{LetterRun{2, 1}}); });
    };
    EXPECT_LT(work_of_a_letter(160) / work_of_a_letter(80), 4.1);
  }
}

TEST(OnlineEddc, SurvivesFaults) {
  const OwnedSeries source = parsed("aabccab");
  const OwnedSeries target = parsed("bbadd");
  const OwnedSeries longer = parsed("bbaddacbbd");
  survives_faults([&] {
    EditCosts costs(repeat_map_costs());
    OnlineEddc online(costs, source.view(), target.view());
    return online.extend(Side::target, longer.view()) ? online.distance() : -1;
  });
}

}  // namespace
}  // namespace timewarp::testing
