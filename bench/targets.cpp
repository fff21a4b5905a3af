// Times the dense kernel alone on each vector target, which SQL has no way to choose.
// Prints one line a target: its name, then ns a cell for each case that bench/dense.py lists.
#include <hwy/targets.h>

#include <chrono>
#include <iostream>
#include <random>
#include <vector>

#include "core/dtw/dense/dense.hpp"

namespace {

using timewarp::Band;

std::vector<double> random_walk(std::int64_t length, std::mt19937_64& engine) {
  std::normal_distribution<double> step;
  std::vector<double> walk(length);
  double level = 0;
  for (double& value : walk) value = level += step(engine);
  return walk;
}

double ns_a_cell(std::int64_t length, std::int64_t radius) {
  std::mt19937_64 engine(length);
  const std::vector<double> a = random_walk(length, engine);
  const std::vector<double> b = random_walk(length, engine);
  const Band band = Band::around(length, length, radius);
  const std::int64_t cells = length * band.width() - band.high * (band.high + 1);
  const std::int64_t calls = 1 + 2'000'000 / cells;
  timewarp::DenseScratch scratch;
  double best = timewarp::kInfinity;
  for (int round = 0; round < 40; ++round) {
    const auto start = std::chrono::steady_clock::now();
    for (std::int64_t call = 0; call < calls; ++call) {
      timewarp::dense_sum({}, a, b, band, timewarp::kInfinity, scratch);
    }
    const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - start;
    best = std::min(best, time.count() / static_cast<double>(calls * cells));
  }
  return best;
}

}  // namespace

// Arguments: pairs of a length and a band.
int main(int argc, char** argv) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    std::cout << hwy::TargetName(target);
    for (int at = 1; at + 1 < argc; at += 2) {
      std::cout << ' ' << ns_a_cell(std::stoll(argv[at]), std::stoll(argv[at + 1]));
    }
    std::cout << '\n';
  }
}
