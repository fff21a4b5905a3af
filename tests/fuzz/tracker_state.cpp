// Guided by: track/followers/state.cpp track/followers/checkpoint.cpp
// track/followers/column_follower.cpp
//
// The input patches a true state, which is then sealed again so that the patch gets past the
// fingerprint. Whatever loads must follow edits without a crash, and an unpatched one exactly.
#include <fuzzer/FuzzedDataProvider.h>

#include "core/runtime/fingerprint.hpp"
#include "core/track/followers/column_follower.hpp"
#include "core/track/followers/edit_rule.hpp"
#include "core/track/followers/warp_rule.hpp"
#include "fuzzing.hpp"

namespace {

using namespace timewarp;

constexpr std::uint64_t kInputs = 7;
constexpr double kRoom = 1 << 20;

void add_runs(FuzzedDataProvider& bytes, int least, int channels, SeriesBuilder& builder) {
  constexpr std::int64_t kLengths[] = {1, 1, 1, 1, 2, 3, 60, 1'000'000'000};
  for (int runs = bytes.ConsumeIntegralInRange(least, 6); runs > 0; --runs) {
    const int bits = bytes.ConsumeIntegral<std::uint8_t>();
    const double element[] = {(bits >> 3) / 2.0, static_cast<double>(bits % 3)};
    builder.add_vector(std::span(element).first(channels), kLengths[bits & 7]);
  }
}

std::unique_ptr<ColumnRule> make_rule(int measure, const Series& reference) {
  if (measure == 2) return std::make_unique<EditRule>(reference, EditCosts());
  return std::make_unique<WarpRule>(reference, CostOptions{Metric::squared}, measure == 1);
}

// Says whether it changed anything.
bool patch(FuzzedDataProvider& bytes, Vector<std::byte>& state) {
  const Vector<std::byte> before = state;
  state.resize(state.size() - sizeof(std::uint64_t));
  while (bytes.remaining_bytes() > 0) {
    const auto at = bytes.ConsumeIntegralInRange<std::size_t>(0, state.size());
    const auto removed =
        std::min(bytes.ConsumeIntegralInRange<std::size_t>(0, 9), state.size() - at);
    const auto inserted = bytes.ConsumeBytes<std::byte>(bytes.ConsumeIntegralInRange(0, 24));
    state.erase(state.begin() + at, state.begin() + at + removed);
    state.insert(state.begin() + at, inserted.begin(), inserted.end());
  }
  const std::uint64_t seal = fingerprint(state);
  const Bytes seal_bytes = std::as_bytes(std::span(&seal, 1));
  state.insert(state.end(), seal_bytes.begin(), seal_bytes.end());
  return state != before;
}

double follow(Follower& follower, const Series& before, const Series& after) {
  return follower.follow(after, find_change(before, after), kRoom).distance;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzzing::run(data, size, [&](std::string_view input) {
    StateReader::open(std::as_bytes(std::span(input)), kInputs);

    FuzzedDataProvider bytes(data, size);
    const int measure = bytes.ConsumeIntegralInRange(0, 2);
    const int channels = measure == 2 ? 1 : bytes.ConsumeIntegralInRange(1, 2);
    SeriesBuilder rows;
    add_runs(bytes, 1, channels, rows);
    const OwnedSeries reference(rows);
    // The first version, an append to it, and two edits.
    std::vector<OwnedSeries> versions;
    for (int version = 0; version < 4; ++version) {
      const Series last = version == 0 ? Series() : versions.back().view();
      const std::int64_t kept = version < 2 ? last.length() : last.length() / 2;
      SeriesBuilder columns;
      columns.add_series(last, 0, kept);
      add_runs(bytes, 0, channels, columns);
      columns.add_series(last, kept + 1);
      versions.emplace_back(columns);
    }
    if (measure == 2 && reference.view().length() > 1000) return;

    ColumnFollower writer(make_rule(measure, reference.view()));
    StateWriter saved(kInputs, follow(writer, Series(), versions[0].view()));
    writer.save(saved);
    Vector<std::byte> state = std::move(saved).finish();
    const bool patched = patch(bytes, state);
    try {
      std::optional<StateReader> reader = StateReader::open(state, kInputs);
      require_state(reader.has_value());
      ColumnFollower loaded(make_rule(measure, reference.view()));
      loaded.load(*reader, versions[0].view());
      for (std::size_t next = 1; next < versions.size(); ++next) {
        const double distance = follow(loaded, versions[next - 1].view(), versions[next].view());
        ColumnFollower fresh(make_rule(measure, reference.view()));
        fuzzing::require(distance >= 0 &&
                         (patched || distance == follow(fresh, Series(), versions[next].view())));
      }
    } catch (const DamagedState&) {
      fuzzing::require(patched);
    }
  });
}
