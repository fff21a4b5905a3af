#include "support/testing.hpp"

#include <gtest/gtest-spi.h>
#include <hwy/targets.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <charconv>
#include <cstdlib>

#include "core/series/text_input.hpp"
#include "core/series/text_output.hpp"

namespace timewarp::testing {
namespace {

struct Cancelled {};

std::int64_t polls_left = 0;

void cancel_when_due() {
  if (polls_left-- == 0) throw Cancelled{};
}

// One RapidCheck choice an element would be slow; a seed shrinks less well, but lengths still do.
std::mt19937_64 pick_engine() { return std::mt19937_64(pick(0, 1 << 30)); }

double unit_interval(std::mt19937_64& engine) {
  return static_cast<double>(engine() >> 11) * 0x1p-53;
}

template <typename Next>
Values pick_runs(std::int64_t runs, int longest_run, Next next) {
  std::mt19937_64 engine = pick_engine();
  Values values;
  for (std::int64_t run = 0; run < runs; ++run) {
    const double value = next(engine);
    values.insert(values.end(), 1 + engine() % longest_run, value);
  }
  return values;
}

Values pick_walk_runs(std::int64_t runs, int longest_run) {
  return pick_runs(runs, longest_run, [level = 0.0](std::mt19937_64& engine) mutable {
    return level += 2 * unit_interval(engine) - 1;
  });
}

String letter(std::int64_t symbol) { return String(1, static_cast<char>('a' + symbol)); }

// Runs `compute` and says whether it threw a Fault.
template <typename Fault>
bool fails_cleanly(MemoryAccount account, const std::function<double()>& compute, double expected) {
  bool failed = false;
  const MemoryScope scope(account);
  try {
    EXPECT_EQ(compute(), expected);
  } catch (const Fault&) {
    failed = true;
  }
  set_poll_callback(nullptr);
  EXPECT_EQ(account.held, 0) << "memory leaked";
  account.allocations_left = MemoryAccount().allocations_left;
  EXPECT_EQ(compute(), expected) << "the call after a fault is wrong";
  return failed;
}

}  // namespace

std::int64_t pick(std::int64_t lowest, std::int64_t highest) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange<std::int64_t>(lowest, highest + 1));
}

double pick_real(double lowest, double highest) {
  constexpr std::int64_t kSteps = 1'000'000'007;
  return lowest + (highest - lowest) * (static_cast<double>(pick(0, kSteps)) / kSteps);
}

bool pick_flag() { return pick(0, 1) == 1; }

Values pick_symbols(std::int64_t length, int alphabet, int longest_run) {
  Values values = pick_runs(length, longest_run, [&](std::mt19937_64& engine) {
    return static_cast<double>(engine() % alphabet);
  });
  values.resize(length);
  return values;
}

Values pick_walk(std::int64_t length) { return pick_walk_runs(length, 1); }

Values pick_values(std::int64_t most_runs, int longest_run) {
  const std::int64_t runs = pick(1, most_runs);
  const std::int64_t style = pick(0, 2);
  if (style == 1) return pick_walk_runs(runs, longest_run);
  return pick_runs(runs, longest_run, [&](std::mt19937_64& engine) {
    if (style == 0) return static_cast<double>(engine() % 4);
    const double magnitude = std::pow(10, static_cast<int>(engine() % 13) - 6);
    return (unit_interval(engine) - 0.5) * magnitude;
  });
}

CostTable pick_cost_table(int alphabet, int lowest, int highest) {
  std::mt19937_64 engine = pick_engine();
  const auto cost = [&] { return static_cast<double>(lowest + engine() % (highest - lowest + 1)); };
  CostTable table;
  table.fallback = cost();
  for (int from = 0; from < alphabet; ++from) {
    for (int to = 0; to < alphabet; ++to) {
      if (from != to && engine() % 2 == 0)
        table.entries.push_back({letter(from), letter(to), cost()});
    }
  }
  return table;
}

void for_all(int cases, const std::function<void()>& property) {
  const char* seed = std::getenv("TIMEWARP_SEED");
  rc::detail::TestParams parameters;
  parameters.seed = seed == nullptr ? 1 : std::strtoull(seed, nullptr, 10);
  parameters.maxSuccess = cases;
  rc::detail::TestListenerAdapter silent;
  const auto result = rc::detail::checkTestable(
      [&] {
        ::testing::TestPartResultArray failures;
        {
          const ::testing::ScopedFakeTestPartResultReporter capture(&failures);
          property();
        }
        if (failures.size() > 0) RC_FAIL(::testing::PrintToString(failures.GetTestPartResult(0)));
      },
      rc::detail::TestMetadata{}, parameters, silent,
      std::unordered_map<std::string, rc::detail::Reproduce>());
  if (result.is<rc::detail::SuccessResult>()) return;
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  ADD_FAILURE() << report.str();
}

void on_each_target(const std::function<void()>& body) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    SCOPED_TRACE(hwy::TargetName(target));
    body();
  }
  hwy::SetSupportedTargetsForTest(0);
}

OwnedSeries numbers(const Values& values) {
  SeriesBuilder builder;
  for (const double value : values) builder.add_number(value);
  return OwnedSeries(builder);
}

OwnedSeries from_runs(const Runs& runs) {
  SeriesBuilder builder;
  for (const Run& run : runs) builder.add_number(run.value, run.length);
  return OwnedSeries(builder);
}

OwnedSeries letters(const Values& symbols) {
  SeriesBuilder builder;
  for (const double symbol : symbols) builder.add_label(letter(static_cast<int>(symbol)));
  return OwnedSeries(builder);
}

OwnedSeries parsed(std::string_view text) {
  SeriesBuilder builder;
  parse_series(text, builder);
  return OwnedSeries(builder);
}

Values expanded(const Series& series) {
  Values values(series.length());
  SeriesReader(series).read(values);
  return values;
}

std::string printed(const Series& series) {
  std::string text;
  print_series(
      series,
      [](double value, char* out) {
        return static_cast<int>(std::to_chars(out, out + kMaxNumberText, value).ptr - out);
      },
      [&](std::string_view bytes) { text += bytes; });
  return text;
}

std::optional<ErrorCode> error_of(const std::function<void()>& body) {
  try {
    body();
  } catch (const Error& error) {
    return error.code();
  }
  return std::nullopt;
}

double work_of(const std::function<void()>& body) {
  const std::uint64_t before = work_done();
  body();
  return static_cast<double>(work_done() - before);
}

std::int64_t peak_memory_of(const std::function<void()>& body) {
  MemoryAccount account;
  const MemoryScope scope(account);
  body();
  return account.peak;
}

void survives_faults(const std::function<double()>& compute) {
  double expected = 0;
  const double work = work_of([&] { expected = compute(); });
  std::int64_t allocations = 0;
  while (fails_cleanly<std::bad_alloc>({.allocations_left = allocations}, compute, expected)) {
    ++allocations;
  }
  // Up to about a hundred polls, spread over the whole call.
  const std::int64_t interval = 1 + static_cast<std::int64_t>(work / 100);
  std::int64_t polls = 0;
  for (;; ++polls) {
    polls_left = polls;
    set_poll_callback(cancel_when_due, interval);
    if (!fails_cleanly<Cancelled>({}, compute, expected)) break;
  }
  EXPECT_GT(polls, 0) << "the call never polled";
}

::testing::AssertionResult close_to(double actual, double expected) {
  if (actual == expected ||
      (std::isfinite(expected) && std::abs(actual - expected) <= 1e-9 * std::abs(expected))) {
    return ::testing::AssertionSuccess();
  }
  return ::testing::AssertionFailure()
         << describe_number(actual) << " is not close to " << describe_number(expected);
}

}  // namespace timewarp::testing
