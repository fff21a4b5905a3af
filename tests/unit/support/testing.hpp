// What every unit test shares: seeded cases, series from plain vectors, vector targets and faults.
#pragma once

#include "support/libraries.hpp"

#include "core/costs/cost_table.hpp"
#include "core/runtime/error.hpp"
#include "core/series/builder.hpp"

namespace timewarp::testing {

using Values = std::vector<double>;
using Runs = std::vector<timewarp::Run>;

// Random choices of a property. RapidCheck makes them, and shrinks them when the property fails.
std::int64_t pick(std::int64_t lowest, std::int64_t highest);
double pick_real(double lowest, double highest);
bool pick_flag();
// Whole numbers below `alphabet`, in runs of up to `longest_run`.
Values pick_symbols(std::int64_t length, int alphabet, int longest_run = 1);
Values pick_walk(std::int64_t length);
// Up to `most_runs` runs, of a random style: small integers, a walk, or mixed magnitudes.
Values pick_values(std::int64_t most_runs, int longest_run = 1);
// A table over the labels "a", "b", ...: partly asymmetric, and with zeros unless `lowest` is above
// 0.
CostTable pick_cost_table(int alphabet, int lowest = 0, int highest = 5);

// Checks a property on `cases` cases from a fixed seed; TIMEWARP_SEED chooses another. The body
// makes its choices with pick...() and checks with gtest's ASSERT and EXPECT macros.
void for_all(int cases, const std::function<void()>& property);

// Runs `body` once on each vector target that this machine has.
void on_each_target(const std::function<void()>& body);

OwnedSeries numbers(const Values& values);
OwnedSeries from_runs(const Runs& runs);
// Symbol 0 is the label "a", 1 is "b", and so on.
OwnedSeries letters(const Values& symbols);
OwnedSeries parsed(std::string_view text);
Values expanded(const Series& series);
std::string printed(const Series& series);

// The code of the Error that `body` throws, if it throws one.
std::optional<ErrorCode> error_of(const std::function<void()>& body);

// The units that `body` passes to tick(), and the most working memory that it holds.
double work_of(const std::function<void()>& body);
std::int64_t peak_memory_of(const std::function<void()>& body);

// Fails the Nth allocation, and then the Nth poll, of `compute`, for each N. Every failure must
// come out as an exception and leak nothing, and the next call must give the first result again.
void survives_faults(const std::function<double()>& compute);

// Equal within the 1e-9 that methods may differ by. Zero and infinity must be exact.
::testing::AssertionResult close_to(double actual, double expected);

}  // namespace timewarp::testing
