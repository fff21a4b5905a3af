#include "core/track/tracker.hpp"

#include "core/dtw/distance.hpp"
#include "core/eddc/distance.hpp"
#include "core/edit/edit_distance.hpp"
#include "core/runtime/error.hpp"
#include "core/runtime/fingerprint.hpp"
#include "core/search/searcher.hpp"
#include "core/track/followers/column_follower.hpp"
#include "core/track/followers/eddc_follower.hpp"
#include "core/track/followers/edit_rule.hpp"
#include "core/track/followers/warp_rule.hpp"

namespace timewarp {
namespace {

// Runs `body` on the entry's own account, which may grow by what the call has left.
template <typename Body>
auto on_account_of(CacheEntry& entry, Body body) {
  const std::int64_t held = entry.account.held;
  entry.account.limit =
      held + std::min(memory_available(), std::numeric_limits<std::int64_t>::max() - held);
  const MemoryScope scope(entry.account);
  return body(*entry.contents);
}

bool lengthen_reference(CacheEntry& entry, const Series& reference) {
  return on_account_of(entry, [&](CacheEntry::Contents& contents) {
    contents.reference = OwnedSeries(reference);
    return contents.follower->take_longer_reference(contents.reference.view());
  });
}

}  // namespace

Tracker::Tracker(const TrackerOptions& options)
    : measure_(options.measure), metric_(options.metric), identity_(options.identity) {
  if (measure_ == Measure::dtw || measure_ == Measure::substring) {
    if (options.costs) table_ = parse_cost_table(*options.costs);
  } else if (metric_) {
    throw Error(ErrorCode::bad_argument, "measures eddc and edit take no metric",
                "Leave out metric, and give costs if they are not all 1.");
  } else if (options.costs) {
    edit_costs_ = EditCosts(parse_edit_costs(*options.costs));
  }
}

CostOptions Tracker::cost_options() const { return CostOptions::of(metric_, table_); }

std::uint64_t Tracker::fingerprint_of(const TrackedInputs& inputs) const {
  const std::uint64_t options = fingerprint(std::as_bytes(std::span(identity_)));
  return fingerprint(inputs.series.content(), fingerprint(inputs.reference.content(), options));
}

std::optional<double> Tracker::stored_distance(const TrackedInputs& inputs, Bytes state) const {
  const std::optional<StateReader> reader = StateReader::open(state, fingerprint_of(inputs));
  return reader ? std::optional(reader->distance()) : std::nullopt;
}

TrackedResult Tracker::update(const RowWrite& write) {
  const TrackedInputs& inputs = write.inputs;
  const auto room = static_cast<double>(
      write.cache == nullptr ? 0 : std::min(write.cache->capacity(), memory_available() / 2));
  const Method method = method_for(write, room);

  const bool same_reference =
      write.old_inputs && same_series(write.old_inputs->reference, inputs.reference);
  const bool reference_has_grown =
      method == Method::online && write.old_inputs && !same_reference &&
      find_change(write.old_inputs->reference, inputs.reference).is_append();
  if (method != Method::plain && (same_reference || reference_has_grown)) {
    try {
      std::unique_ptr<CacheEntry> entry = find_entry(write, method);
      if (entry && (same_reference || lengthen_reference(*entry, inputs.reference))) {
        const Change change = find_change(write.old_inputs->series, inputs.series);
        return follow(std::move(entry), write, change, room);
      }
    } catch (const DamagedState&) {
    } catch (const Error&) {
      // If the fault is with the inputs and not with the state, it comes again below.
    }
  }
  if (method != Method::plain) {
    try {
      const Change everything{.inserted = inputs.series.length()};
      TrackedResult result = follow(new_entry(write, method), write, everything, room);
      result.outcome.service = Service::recompute;
      return result;
    } catch (const Error& error) {
      // The plain function may need less memory.
      if (error.code() != ErrorCode::past_limit) throw;
    }
  }
  const Outcome outcome = compute(inputs);
  StateWriter state(fingerprint_of(inputs), outcome.distance);
  state.put_count(static_cast<std::int64_t>(Method::plain));
  return {outcome, std::move(state).finish()};
}

Tracker::Method Tracker::method_for(const RowWrite& write, double room) {
  const Series& reference = write.inputs.reference;
  const Series& series = write.inputs.series;
  if (reference.empty()) return Method::plain;
  if (measure_ == Measure::dtw || measure_ == Measure::substring) return Method::warp_columns;
  // This also closes the costs here, once, and not in the copy that each follower gets.
  const Alphabet alphabet(edit_costs_, reference, series);
  if (measure_ == Measure::edit || !alphabet.model().copies_help) return Method::edit_columns;

  const bool fits = OnlineEddc::bytes_for(edit_costs_, reference, series) <= room / 2;
  return fits ? Method::online : Method::plain;
}

std::unique_ptr<CacheEntry> Tracker::new_entry(const RowWrite& write, Method method) const {
  auto entry = std::make_unique<CacheEntry>();
  entry->method = static_cast<std::uint8_t>(method);
  on_account_of(*entry, [&](CacheEntry::Contents& contents) {
    Series reference = write.inputs.reference;
    if (write.cache != nullptr) {
      contents.options = identity_;
      contents.reference = OwnedSeries(reference);
      reference = contents.reference.view();
    }
    if (method == Method::online) {
      contents.follower = std::make_unique<EddcFollower>(reference, edit_costs_);
    } else if (method == Method::edit_columns) {
      contents.follower =
          std::make_unique<ColumnFollower>(std::make_unique<EditRule>(reference, edit_costs_));
    } else {
      contents.follower = std::make_unique<ColumnFollower>(
          std::make_unique<WarpRule>(reference, cost_options(), measure_ == Measure::substring));
    }
  });
  return entry;
}

// An entry whose follower has seen the row's old series.
std::unique_ptr<CacheEntry> Tracker::find_entry(const RowWrite& write, Method method) const {
  const TrackedInputs& old = *write.old_inputs;
  const std::uint64_t inputs = fingerprint_of(old);
  std::unique_ptr<CacheEntry> entry;
  if (write.cache != nullptr) entry = write.cache->take(write.owner, inputs);
  if (entry && entry->method == static_cast<std::uint8_t>(method) &&
      entry->contents->options == identity_ &&
      same_series(entry->contents->reference.view(), old.reference) &&
      same_series(entry->contents->series.view(), old.series)) {
    return entry;
  }
  std::optional<StateReader> state = StateReader::open(write.old_state(), inputs);
  if (!state || state->count(UINT8_MAX) != static_cast<std::int64_t>(method)) return nullptr;
  entry = new_entry(write, method);
  on_account_of(
      *entry, [&](CacheEntry::Contents& contents) { contents.follower->load(*state, old.series); });
  return entry;
}

TrackedResult Tracker::follow(std::unique_ptr<CacheEntry> entry, const RowWrite& write,
                              const Change& change, double room) const {
  const Outcome outcome = on_account_of(*entry, [&](CacheEntry::Contents& contents) {
    if (write.cache != nullptr) contents.series = OwnedSeries(write.inputs.series);
    const double left = room - static_cast<double>(write.inputs.reference.stored().size() +
                                                   write.inputs.series.stored().size());
    return contents.follower->follow(write.inputs.series, change, std::max(left, 0.0));
  });
  entry->key = {write.owner, fingerprint_of(write.inputs)};
  StateWriter state(entry->key.second, outcome.distance);
  state.put_count(entry->method);
  entry->contents->follower->save(state);
  TrackedResult result{outcome, std::move(state).finish()};
  if (write.cache != nullptr) write.cache->put(std::move(entry));
  return result;
}

Outcome Tracker::compute(const TrackedInputs& inputs) {
  const Series& reference = inputs.reference;
  const Series& series = inputs.series;
  Outcome outcome{0, Service::recompute,
                  static_cast<double>(reference.length()) * static_cast<double>(series.length())};
  if (measure_ == Measure::eddc) {
    FirstStageCache stages;
    outcome.distance = eddc_distance(edit_costs_, stages, reference, series);
    outcome.cells = eddc_cells(reference.length(), 0, series.length());
  } else if (measure_ == Measure::edit) {
    outcome.distance = edit_distance(edit_costs_, reference, series);
  } else if (const Scoring scoring(reference, cost_options()); measure_ == Measure::substring) {
    outcome.distance = Searcher(scoring, reference).best_distance(series);
  } else {
    DenseScratch scratch;
    outcome.distance = dtw_distance(scoring, reference, series, {}, scratch);
  }
  return outcome;
}

}  // namespace timewarp
